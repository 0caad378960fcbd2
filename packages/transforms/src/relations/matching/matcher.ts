import {
  type Awaitable,
  isScalar,
  type Problem,
  pack,
  problemsOf,
  type Row,
  type RunContext,
  type Settled,
} from '@rowpipe/core';
import { CoercionError } from '@rowpipe/databases/coercion';
import type { Session, Table } from '@rowpipe/databases/contracts';
import { BoundedCache } from './bounded-cache.ts';
import { addTo, exactKey, type Key, rowOf, textKey } from './keys.ts';
import { NewParents } from './new-parents.ts';
import { cannotCreate, type Draft, findAll, ParentMaker, type Search } from './parent-maker.ts';
import { identityOf } from './schema.ts';
import type { TableSpelling } from './table-spelling.ts';

export const DEFAULT_CACHE_SIZE = 50_000;

/** Why a key has no row. Whoever asked adds the field and the value. */
export class Miss {
  readonly problem: Problem;
  /** Nothing matches, as opposed to several rows, or one that the database would not create. */
  readonly missing: boolean;

  constructor(problem: Problem, missing = false) {
    this.problem = { ...problem, code: problem.code ?? 'UNRESOLVED_RELATION' };
    this.missing = missing;
  }
}

export type Match = Row | Miss;

/** Keys to look for. */
export interface Wanted {
  readonly keys: readonly Key[];
  /** The source row that needs each key. Without them, the answers are for information only. */
  readonly records?: readonly number[];
  /** The row to create for a key that is missing. It may throw `rejectRow`. */
  readonly values?: (index: number) => Awaitable<Row>;
}

export interface MatcherOptions {
  readonly match: readonly string[];
  /** All by default. */
  readonly columns?: readonly string[];
  readonly creates?: boolean;
  readonly cacheSize?: number;
  /** For keys that come from the source, as opposed to stored ones. */
  readonly spelling?: TableSpelling;
}

function searchOf(session: Session, table: Table, { match, columns }: MatcherOptions): Search {
  const identity = identityOf(table) ?? columns ?? match;
  return { session, table, match, identity, columns: columns && [...new Set([...columns, ...identity])] };
}

/** The one row among those that a key matched. */
export function onlyRow(rows: readonly Row[], place: string): Match {
  return rows.length === 1 ? rows[0] : new Miss({ reason: `matches ${rows.length} rows of ${place}` });
}

export const noRow = (place: string, match: readonly string[]): Miss =>
  new Miss({ reason: `matches no ${match.join(' and ')} in ${place}` }, true);

/** For the way back: an id whose row has no natural key could not be imported again. */
export const nameless = (table: Table, match: readonly string[]): Miss =>
  new Miss({ reason: `is a row of ${table.name} that has no ${match.join(' or ')}` }, true);

export const NOT_A_VALUE = new Miss({ code: 'INVALID_VALUE', reason: 'is not a single value' });

/** Finds the one stored row for each key, with a query for all the keys that it does not remember. */
export class Matcher {
  readonly #search: Search;
  readonly #parents: NewParents;
  readonly #maker: ParentMaker | undefined;
  readonly #cache: BoundedCache<Row>;
  readonly #missing: Miss;
  readonly #spelling: TableSpelling | undefined;
  /** A dry run on a database that could not undo what it creates. */
  readonly pretends: boolean;

  static async open(session: Session, table: Table, options: MatcherOptions, context: RunContext): Promise<Matcher> {
    return new Matcher(searchOf(session, table, options), await NewParents.of(session, context), options, context);
  }

  private constructor(search: Search, parents: NewParents, options: MatcherOptions, context: RunContext) {
    this.#search = search;
    this.#parents = parents;
    this.#maker = options.creates ? new ParentMaker(search, parents) : undefined;
    this.#cache = new BoundedCache(options.cacheSize ?? DEFAULT_CACHE_SIZE);
    this.#missing = noRow(search.table.name, search.match);
    this.#spelling = options.spelling;
    this.pretends = context.dryRun && !search.session.transactional;
  }

  async match(wanted: Wanted): Promise<Match[]> {
    const keys = [...wanted.keys];
    const matches = new Array<Match>(keys.length);
    const unknown = new Map<string | number, number[]>();
    for (let index = 0; index < keys.length; index++) {
      if (!keys[index].every(isScalar)) {
        matches[index] = NOT_A_VALUE;
        continue;
      }
      const standard = this.#spelling?.key(this.#search.match, keys[index]) ?? keys[index];
      if (standard instanceof CoercionError) {
        matches[index] = new Miss({ code: 'INVALID_VALUE', reason: standard.reason });
        continue;
      }
      keys[index] = standard;
      const key = exactKey(standard);
      const known = this.#cache.get(key);
      if (known) matches[index] = known;
      else addTo(unknown, key, index);
    }
    if (unknown.size === 0) return matches;

    const groups = [...unknown.values()];
    const found = await findAll(
      this.#search,
      groups.map(([first]) => keys[first]),
    );
    for (const [at, group] of groups.entries()) {
      const match = found[at].length === 0 ? this.#missing : onlyRow(found[at], this.#search.table.name);
      for (const index of group) matches[index] = match;
    }
    if (wanted.values && wanted.records) {
      const complete = (index: number): boolean => keys[index].every((value) => value !== null && value !== undefined);
      const missing = groups.filter(([first]) => matches[first] === this.#missing && complete(first));
      await this.#create(missing, { ...wanted, keys } as Required<Wanted>, matches);
    }
    for (const [key, group] of unknown) this.#remember(key, group, wanted, matches);
    return matches;
  }

  /** If a parent is refused with one row's values, the next row that has other values gets its turn. */
  async #create(missing: number[][], { keys, records, values }: Required<Wanted>, matches: Match[]): Promise<void> {
    const { table } = this.#search;
    const refused = new Map<string, Miss>();
    for (let groups = missing, first = true; groups.length > 0; first = false) {
      const drafts: (Draft & { readonly indexes: number[] })[] = [];
      for (const group of groups) {
        for (const [at, index] of group.entries()) {
          try {
            const row = await values(index);
            const miss = refused.size > 0 ? refused.get(pack(row)) : undefined;
            if (miss) {
              matches[index] = miss;
              continue;
            }
            drafts.push({ key: keys[index], values: row, record: records[index], indexes: group.slice(at) });
            break;
          } catch (error) {
            const problems = problemsOf(error);
            if (!problems) throw error;
            matches[index] = new Miss(cannotCreate(table, problems));
          }
        }
      }
      if (this.pretends) for (const draft of drafts) draft.found = [{ ...this.#standIn(draft.key), ...draft.values }];
      else if (drafts.length > 0) await this.#maker?.make(drafts, first);
      groups = [];
      for (const { found, refusal, values, indexes } of drafts) {
        const match = refusal ? new Miss(refusal) : onlyRow(found ?? [], table.name);
        for (const index of indexes) matches[index] = match;
        if (!refusal) continue;
        refused.set(pack(values), match as Miss);
        groups.push(indexes.slice(1));
      }
    }
  }

  /** A new parent may yet be removed, so it is not cached; the rows that rely on it are noted instead. */
  #remember(key: string | number, group: readonly number[], { records, values }: Wanted, matches: Match[]): void {
    const stored = matches[group[group.length - 1]];
    if (stored instanceof Miss) return;
    const parent = this.#parents.get(this.#search.table, this.#search.identity, stored);
    if (!parent) this.#cache.set(key, stored);
    if (!parent || !records) return;
    for (const index of group) {
      if (matches[index] === stored) this.#parents.use(parent, records[index], values && (() => values(index)));
    }
  }

  /** What a dry run shows for a row that it has not written, and so has no id for. */
  #standIn(key: Key): Row {
    const { table, match, columns = [] } = this.#search;
    const id = `(new in ${table.name}: ${textKey(key)})`;
    return { ...Object.fromEntries(columns.map((name) => [name, id])), ...rowOf(match, key) };
  }

  settle(settled: Settled): Promise<void> {
    return this.#parents.settle(settled);
  }

  forget(): void {
    this.#cache.clear();
  }
}
