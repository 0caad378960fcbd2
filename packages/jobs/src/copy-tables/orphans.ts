import {
  errorOfReject,
  from,
  getField,
  type Reject,
  type Row,
  RowpipeError,
  rowOfReject,
  shapeOfRejects,
} from '@rowpipe/core';
import type { OwnedKey } from '@rowpipe/databases/catalog';
import type { Database } from '@rowpipe/databases/contracts';
import { sqlStoreOf } from '@rowpipe/databases/sql';
import { sqlReader } from '@rowpipe/readers/sql';
import type { PlannedTable } from './plan-tables.ts';
import type { TableRuns } from './table-runs.ts';

/** The SQL that finds the stored rows whose parent is missing. */
function orphansOf(database: Database, { owner, key }: OwnedKey): Promise<{ select: string; remove: string }> {
  return sqlStoreOf(database, 'copy').withSession(async (session) => {
    const { quote } = session.dialect;
    const [child, parent] = [(await session.table(owner)).sql, (await session.table(key.table)).sql];
    const own = key.columns.map((name) => `${child}.${quote(name)}`);
    const references = key.references.map(quote);
    const on = own.map((column, at) => `rowpipe_parent.${references[at]} = ${column}`).join(' and ');
    // MySQL cannot delete from a table that a subquery reads, unless that is a derived table of its own.
    const parents = owner === key.table ? `(select distinct ${references.join(', ')} from ${parent})` : parent;
    const rows = (source: string): string =>
      `from ${child} where ${own.map((column) => `${column} is not null`).join(' and ')} and not exists (select 1 from ${source} rowpipe_parent where ${on})`;
    return { select: `select * ${rows(parent)}`, remove: `delete ${rows(parents)}` };
  });
}

function rejectOf(row: Row, { owner, key }: OwnedKey): Reject {
  const values = key.columns.map((name) => getField(row, name));
  const problem = {
    field: key.columns.join(', '),
    value: values.length === 1 ? values[0] : values,
    reason: `has no row in ${key.table} (foreign key ${key.name})`,
    code: 'CONSTRAINT_VIOLATION',
    reasonCode: 'FOREIGN_KEY_VIOLATION',
    facts: { constraint: key.name, columns: key.columns },
  } as const;
  // The row is read back from the target, so its place in the source is not known.
  return { origin: { record: 0, line: undefined, source: owner, raw: row }, problems: [problem], row };
}

/** Fails on the first row that breaks one of these keys. */
export async function refuseOrphans(database: Database, keys: readonly OwnedKey[]): Promise<void> {
  for (const owned of keys) {
    const [row] = await database.query(`${(await orphansOf(database, owned)).select} limit 1`);
    if (row) throw errorOfReject(rejectOf(row, owned));
  }
}

function checkLimit({ shared }: TableRuns, { name }: PlannedTable, rejected: number, read: number): void {
  const { maxErrors = Number.POSITIVE_INFINITY } = shared;
  if (rejected <= (typeof maxErrors === 'number' ? maxErrors : (read * Number.parseFloat(maxErrors)) / 100)) return;
  const message = `${rejected} rows were rejected, and maxErrors is ${maxErrors}`;
  throw new RowpipeError('TOO_MANY_ERRORS', message, { source: name });
}

/** Moves the rows of new tables that break a foreign key to the rejects, and then those that referred to them. */
export async function rejectOrphans(
  runs: TableRuns,
  database: Database,
  tables: readonly PlannedTable[],
): Promise<void> {
  const keys = tables.flatMap((table) =>
    (table.definition?.foreignKeys ?? []).filter((key) => !key.unchecked).map((key) => ({ table, key })),
  );
  // A set's loop also visits what is added to it meanwhile.
  const waiting = new Set(keys);
  for (const entry of waiting) {
    waiting.delete(entry);
    const { table, key } = entry;
    const owned = { owner: table.target, key };
    const { select, remove } = await orphansOf(database, owned);
    const { counts } = runs.state(table);
    const { read } = await from(sqlReader(database, { sql: select })).to(
      {
        open: ({ shape }) => ({
          async save({ rows }) {
            const rejects = rows.map((row) => rejectOf(row, owned));
            for (const reject of rejects) await runs.shared.onReject?.(reject);
            await runs.rejects?.add(
              table.name,
              rejects.map((one) => ({ ...rowOfReject(one), _line: null })),
              shapeOfRejects(shape),
            );
          },
        }),
      },
      { signal: runs.signal },
    );
    if (read === 0) continue;
    checkLimit(runs, table, counts.rejected + read, counts.read);
    await database.query(remove);
    counts.inserted -= read;
    counts.rejected += read;
    for (const other of keys) if (other.key.table === table.target) waiting.add(other);
  }
}
