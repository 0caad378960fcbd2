import { describeProblems, type Problem, type Row } from '@rowpipe/core';
import { RowError, type Session, type Table } from '@rowpipe/databases/contracts';
import { type Key, looseKey, textKey } from './keys.ts';
import type { NewParents } from './new-parents.ts';
import { halves, tryWrite } from './sift.ts';

/** Where rows are looked for, and what is read of them. */
export interface Search {
  readonly session: Session;
  readonly table: Table;
  readonly match: readonly string[];
  /** Includes the identity. All, if it is missing. */
  readonly columns: readonly string[] | undefined;
  readonly identity: readonly string[];
}

/** A parent to create. The maker fills in `found` or `refusal`. */
export interface Draft {
  readonly key: Key;
  readonly values: Row;
  readonly record: number;
  found?: readonly Row[];
  refusal?: Problem;
}

export function findAll({ session, table, match, columns }: Search, keys: readonly Key[]): Promise<Row[][]> {
  return keys.length === 0 ? Promise.resolve([]) : session.find(table.name, match, keys, { columns });
}

export function cannotCreate(table: Table, problems: readonly Problem[]): Problem {
  return { code: problems[0]?.code, reason: `cannot be added to ${table.name} (${describeProblems(problems)})` };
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
    await this.#insert(held && justMissed ? drafts : await this.#stillMissing(drafts));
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
    const result = await tryWrite(session, () => this.#write(drafts));
    if (!(result instanceof RowError)) {
      for (const [index, stored] of result.entries()) drafts[index].found = [stored];
      const made = drafts.map(({ values, record }, index) => ({ values, record, stored: result[index] }));
      this.#parents.add(table, identity, made);
    } else if (drafts.length > 1) {
      for (const part of split(drafts)) await this.#insert(await this.#stillMissing(part));
    } else if ((await this.#stillMissing(drafts)).length > 0) {
      drafts[0].refusal = cannotCreate(table, result.problems);
    }
  }

  /** Reading the rows back by key shows whether two of them match each other, which no index need prevent. */
  async #write(drafts: readonly Draft[]): Promise<Row[]> {
    const { session, table, columns } = this.#search;
    const rows = drafts.map(({ values }) => values);
    if (rows.length === 1) return session.insert(table.name, rows, columns);
    await session.insert(table.name, rows, []);
    const found = await findAll(
      this.#search,
      drafts.map(({ key }) => key),
    );
    if (found.every(({ length }) => length === 1)) return found.flat();
    throw new RowError([{ reason: 'these rows cannot be told apart' }]);
  }
}

/** Sets apart the keys that look like earlier ones, which is the usual cause of a refusal; or else halves. */
function split(drafts: readonly Draft[]): Draft[][] {
  const seen = new Set<string>();
  const parts: Draft[][] = [[], []];
  for (const draft of drafts) {
    const key = looseKey(textKey(draft.key));
    parts[seen.has(key) ? 1 : 0].push(draft);
    seen.add(key);
  }
  return parts[1].length > 0 ? parts : halves(drafts);
}
