import { describeProblems, type Problem, type Row } from '@rowpipe/core';
import { Refusal, type Session, type Table } from '@rowpipe/stores/databases';
import { type Key, keyOf, looseKey, textKey } from './keys.ts';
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
  /** An index refuses equal keys, so there is no need to look for them afterwards. */
  readonly #unique: boolean;

  constructor(search: Search, parents: NewParents) {
    this.#search = search;
    this.#parents = parents;
    this.#unique = search.table.uniqueKeys.some((key) => key.every((name) => search.match.includes(name)));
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
    const { session, table, columns } = this.#search;
    const rows = drafts.map(({ values }) => values);
    const result = await tryWrite(session, () => session.insert(table.name, rows, columns));
    if (!(result instanceof Refusal)) {
      for (const [index, stored] of result.entries()) drafts[index].found = [stored];
      return this.#register(drafts);
    }
    if (drafts.length > 1) for (const part of split(drafts)) await this.#insert(await this.#stillMissing(part));
    else if ((await this.#stillMissing(drafts)).length > 0) drafts[0].refusal = cannotCreate(table, result.problems);
  }

  async #register(drafts: readonly Draft[]): Promise<void> {
    const { table, identity } = this.#search;
    const distinct = this.#unique || drafts.length < 2 ? drafts : await this.#mergeTwins(drafts);
    this.#parents.add(
      table,
      identity,
      distinct.map((draft) => ({ ...draft, stored: storedOf(draft) })),
    );
  }

  /** Of new rows that turn out to match each other's keys, keeps the first. */
  async #mergeTwins(drafts: readonly Draft[]): Promise<readonly Draft[]> {
    const { session, table, identity } = this.#search;
    const found = await findAll(
      this.#search,
      drafts.map(({ key }) => key),
    );
    const firsts = new Map<string, Draft>();
    const surplus: Key[] = [];
    const distinct = drafts.filter((draft, index) => {
      if (found[index].length < 2) return true;
      const own = keyOf(storedOf(draft), identity);
      const first = firsts.get(textKey(own));
      if (first) {
        surplus.push(own);
        draft.found = first.found;
      } else {
        for (const twin of found[index]) firsts.set(textKey(keyOf(twin, identity)), draft);
      }
      return !first;
    });
    if (surplus.length > 0) await session.remove(table.name, identity, surplus);
    return distinct;
  }
}

const storedOf = (draft: Draft): Row => (draft.found as readonly Row[])[0];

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
