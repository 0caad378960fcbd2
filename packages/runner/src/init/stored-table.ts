import { matchName } from '@rowpipe/core';
import { connect } from '@rowpipe/databases/connect';
import { storeOf, type Table } from '@rowpipe/databases/contracts';

/** The options of `relate` that fill one foreign key. */
export interface Reference {
  readonly table: string;
  readonly match: string;
  readonly as: string;
}

export interface StoredTable {
  readonly columns: readonly string[];
  /** The foreign keys whose table has a column that a file would name its rows by. */
  readonly references: readonly Reference[];
}

/** The only unique text column, or else `name`. */
function naturalKeyOf({ columns, uniqueKeys }: Table): string | undefined {
  const texts = columns.filter(({ type }) => type.kind === 'text').map(({ name }) => name);
  const unique = texts.filter((name) => uniqueKeys.some((key) => key.length === 1 && key[0] === name));
  return unique.length === 1 ? unique[0] : matchName('name', texts);
}

/** What a sample's columns can be matched with; nothing for a missing table or a collection. */
export async function storedTable(url: string, name: string): Promise<StoredTable | undefined> {
  const database = await connect(url);
  try {
    return await storeOf(database, 'init').withSession(async (session) => {
      const found = await session.describe(name);
      if (!found?.columns.length) return undefined;
      const references: Reference[] = [];
      for (const { table, columns } of found.foreignKeys) {
        const related = columns.length === 1 ? await session.describe(table) : undefined;
        const match = related && naturalKeyOf(related);
        if (match !== undefined) references.push({ table, match, as: columns[0] });
      }
      return { columns: found.columns.map((column) => column.name), references };
    });
  } finally {
    await database.close();
  }
}
