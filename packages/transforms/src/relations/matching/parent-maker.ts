import { bisect, describeProblems, type Problem, type Row } from '@rowpipe/core';
import { isRowError, RowError, type Session, type Table } from '@rowpipe/databases/contracts';
import { type Key, looseKey, textKey } from './keys.ts';
import type { NewParents } from './new-parents.ts';

/** Where rows are looked for, and what is read of them. */
export interface Search {
  readonly session: Session;
  readonly table: Table;
  readonly match: readonly string[];
  /** Includes the identity. All, if it is missing. */
  readonly columns: readonly string[] | undefined;
  readonly identity: readonly string[];
}

/** A parent to create. The maker fills in `found` or `problem`. */
export interface Draft {
  readonly key: Key;
  readonly values: Row;
  readonly record: number;
  found?: readonly Row[];
  problem?: Problem;
}

export function findAll({ session, table, match, columns }: Search, keys: readonly Key[]): Promise<Row[][]> {
  return keys.length === 0 ? Promise.resolve([]) : session.find(table, match, keys, { columns });
}

export function cannotCreate(table: Table, problems: readonly Problem[]): Problem {
  const causes = problems.map(({ field, reasonCode, facts }) => ({ field, reasonCode, facts }));
  return {
    code: problems[0]?.code,
    reason: `cannot be added to ${table.name} (${describeProblems(problems)})`,
    reasonCode: 'RELATED_NOT_CREATED',
    facts: { table: table.name, causes },
  };
}

/** Creates missing parents together, one for each set of keys that the database deems equal. */
export class ParentMaker {
  readonly #search: Search;
  readonly #parents: NewParents;

  constructor(search: Search, parents: NewParents) {
    this.#search = search;
    this.#parents = parents;
    parents.expect(search.table);
  }

  /** `justMissed`: nothing was written on this session since the keys were looked for. */
  async make(drafts: readonly Draft[], justMissed: boolean): Promise<void> {
    const held = (await this.#parents.lock()) === 'held';
    const missing = held && justMissed ? drafts : await this.#stillMissing(drafts);
    try {
      await this.#insert(missing);
    } catch (error) {
      if (!isRowError(error)) throw error;
      for (const part of lookalikesLast(missing))
        await this.#bisect(part, part.length === missing.length ? error : undefined);
    }
  }

  #bisect(drafts: readonly Draft[], known: RowError | undefined): Promise<void> {
    return bisect(drafts, {
      known,
      attempt: async (some) => this.#insert(await this.#stillMissing(some)),
      isItemError: isRowError,
      reject: async (draft, { problems }) => {
        // Another client may have created it in the meantime.
        if ((await this.#stillMissing([draft])).length > 0) draft.problem = cannotCreate(this.#search.table, problems);
      },
    });
  }

  async #stillMissing(drafts: readonly Draft[]): Promise<Draft[]> {
    const found = await findAll(
      this.#search,
      drafts.map(({ key }) => key),
    );
    for (const [index, rows] of found.entries()) if (rows.length > 0) drafts[index].found = rows;
    return drafts.filter((draft) => !draft.found);
  }

  async #insert(drafts: readonly Draft[]): Promise<void> {
    if (drafts.length === 0) return;
    const { session, table, identity } = this.#search;
    const stored = await session.attempt(() => this.#write(drafts));
    for (const [index, row] of stored.entries()) drafts[index].found = [row];
    const made = drafts.map(({ values, record }, index) => ({ values, record, stored: stored[index] }));
    this.#parents.add(table, identity, made);
  }

  /** Reading the rows back by key shows whether two of them match each other, which no index need prevent. */
  async #write(drafts: readonly Draft[]): Promise<Row[]> {
    const { session, table, columns } = this.#search;
    const rows = drafts.map(({ values }) => values);
    if (rows.length === 1) return session.insert(table, rows, columns);
    await session.insert(table, rows, []);
    const found = await findAll(
      this.#search,
      drafts.map(({ key }) => key),
    );
    if (found.every(({ length }) => length === 1)) return found.flat();
    throw new RowError([{ reason: 'these rows cannot be told apart', reasonCode: 'DUPLICATE_IN_SOURCE' }]);
  }
}

/** Sets apart the keys that look like earlier ones, as `RED` does after `red`, since the database may match them. */
function lookalikesLast(drafts: readonly Draft[]): Draft[][] {
  const seen = new Set<string>();
  const parts: Draft[][] = [[], []];
  for (const draft of drafts) {
    const key = looseKey(textKey(draft.key));
    parts[seen.has(key) ? 1 : 0].push(draft);
    seen.add(key);
  }
  return parts;
}
