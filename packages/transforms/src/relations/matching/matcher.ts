import {
  type Awaitable,
  isScalar,
  type Problem,
  pack,
  problemsOrThrow,
  type Row,
  type RunContext,
  type Settled,
} from '@rowpipe/core';
import { CoercionError } from '@rowpipe/databases/coercion';
import type { Session, Table } from '@rowpipe/databases/contracts';
import { BoundedCache } from './bounded-cache.ts';
import { addTo, exactKey, type Key } from './keys.ts';
import { type NewParent, NewParents } from './new-parents.ts';
import { cannotCreate, type Draft, findAll, ParentMaker, type Search } from './parent-maker.ts';
import { identityOf } from './schema.ts';
import type { TableFormats } from './table-formats.ts';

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
  readonly formats?: TableFormats;
}

function searchOf(session: Session, table: Table, { match, columns }: MatcherOptions): Search {
  const identity = identityOf(table) ?? columns ?? match;
  return { session, table, match, identity, columns: columns && [...new Set([...columns, ...identity])] };
}

/** The one row among those that a key matched. */
export function onlyRow(rows: readonly Row[], place: string): Match {
  return rows.length === 1
    ? rows[0]
    : new Miss({
        reason: `matches ${rows.length} rows of ${place}`,
        reasonCode: 'SEVERAL_MATCHES',
        facts: { table: place, count: rows.length },
      });
}

export const noRow = (place: string, match: readonly string[]): Miss =>
  new Miss(
    {
      reason: `matches no ${match.join(' and ')} in ${place}`,
      reasonCode: 'RELATED_NOT_FOUND',
      facts: { table: place, columns: match },
    },
    true,
  );

/** For exports: the related row has no natural key, so the export could not be imported again. */
export const nameless = (table: Table, match: readonly string[]): Miss =>
  new Miss(
    {
      reason: `is a row of ${table.name} that has no ${match.join(' or ')}`,
      reasonCode: 'RELATED_WITHOUT_KEY',
      facts: { table: table.name, columns: match },
    },
    true,
  );

export const NOT_A_VALUE = new Miss({
  code: 'INVALID_VALUE',
  reason: 'is not a single value',
  reasonCode: 'NOT_A_SINGLE_VALUE',
});

/** A remembered match. `parent` is set if this run created the row, and so may still change or remove it. */
interface Cached {
  readonly row: Row;
  readonly parent: NewParent | undefined;
}

/** Finds the one stored row for each key, with a query for all the keys that it does not remember. */
export class Matcher {
  readonly #search: Search;
  readonly #parents: NewParents;
  readonly #maker: ParentMaker | undefined;
  readonly #cache: BoundedCache<Cached>;
  readonly #missing: Miss;
  readonly #formats: TableFormats | undefined;

  static async open(session: Session, table: Table, options: MatcherOptions, context: RunContext): Promise<Matcher> {
    return new Matcher(searchOf(session, table, options), await NewParents.of(session, context), options);
  }

  private constructor(search: Search, parents: NewParents, options: MatcherOptions) {
    this.#search = search;
    this.#parents = parents;
    this.#maker = options.creates ? new ParentMaker(search, parents) : undefined;
    this.#cache = new BoundedCache(options.cacheSize ?? DEFAULT_CACHE_SIZE);
    this.#missing = noRow(search.table.name, search.match);
    this.#formats = options.formats;
  }

  /** The key's row, if it is remembered and sure to stay. Most keys end here, without a query or any garbage. */
  cached(key: Key): Row | undefined {
    const standard = this.#standard(key);
    const cached = standard instanceof Miss ? undefined : this.#cache.get(exactKey(standard));
    return cached && (!cached.parent || cached.parent.state === 'kept') ? cached.row : undefined;
  }

  #standard(key: Key): Key | Miss {
    for (const value of key) if (!isScalar(value)) return NOT_A_VALUE;
    const standard = this.#formats?.key(this.#search.match, key) ?? key;
    if (!(standard instanceof CoercionError)) return standard;
    const { reason, reasonCode, facts } = standard;
    return new Miss({ code: 'INVALID_VALUE', reason, reasonCode, facts });
  }

  async match(wanted: Wanted): Promise<Match[]> {
    const keys = [...wanted.keys];
    const matches = new Array<Match>(keys.length);
    const unknown = new Map<string | number, number[]>();
    for (let index = 0; index < keys.length; index++) {
      const standard = this.#standard(keys[index]);
      if (standard instanceof Miss) {
        matches[index] = standard;
        continue;
      }
      keys[index] = standard;
      const key = exactKey(standard);
      const cached = this.#cache.get(key);
      if (!cached || cached.parent?.state === 'outdated') {
        addTo(unknown, key, index);
        continue;
      }
      matches[index] = cached.row;
      if (cached.parent?.state === 'pending') this.#use(cached.parent, index, wanted);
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

  /** If the database rejects a parent with one row's values, the next row that has other values gets its turn. */
  async #create(missing: number[][], { keys, records, values }: Required<Wanted>, matches: Match[]): Promise<void> {
    const { table } = this.#search;
    const failed = new Map<string, Miss>();
    for (let groups = missing, first = true; groups.length > 0; first = false) {
      const drafts: (Draft & { readonly indexes: number[] })[] = [];
      for (const group of groups) {
        for (const [at, index] of group.entries()) {
          try {
            const row = await values(index);
            const miss = failed.size > 0 ? failed.get(pack(row)) : undefined;
            if (miss) {
              matches[index] = miss;
              continue;
            }
            drafts.push({ key: keys[index], values: row, record: records[index], indexes: group.slice(at) });
            break;
          } catch (error) {
            matches[index] = new Miss(cannotCreate(table, problemsOrThrow(error)));
          }
        }
      }
      if (drafts.length > 0) await this.#maker?.make(drafts, first);
      groups = [];
      for (const { found, problem, values, indexes } of drafts) {
        const match = problem ? new Miss(problem) : onlyRow(found ?? [], table.name);
        for (const index of indexes) matches[index] = match;
        if (!problem) continue;
        failed.set(pack(values), match as Miss);
        groups.push(indexes.slice(1));
      }
    }
  }

  #remember(key: string | number, indexes: readonly number[], wanted: Wanted, matches: Match[]): void {
    const row = matches[indexes[indexes.length - 1]];
    if (row instanceof Miss) return;
    const parent = this.#parents.get(this.#search.table, this.#search.identity, row);
    this.#cache.set(key, { row, parent });
    if (parent) for (const index of indexes) if (matches[index] === row) this.#use(parent, index, wanted);
  }

  #use(parent: NewParent, index: number, { records, values }: Wanted): void {
    if (records) this.#parents.use({ parent, values, index, by: this }, records[index]);
  }

  /** The stored rows with the keys of the run's own rows, which need not be among those that `where` allows. */
  async findOwn(keys: readonly Key[], columns = this.#search.columns): Promise<Row[][]> {
    const { session, table, match } = this.#search;
    const standard = keys.map((key) => this.#formats?.keyOrNulls(match, key) ?? key);
    const found = await session.find(table, match, standard, { columns });
    const missed = standard.filter((_, at) => found[at].length === 0);
    const others = missed.length > 0 ? await session.find(table.name, match, missed, { columns }) : [];
    let next = 0;
    return found.map((rows) => (rows.length > 0 ? rows : others[next++]));
  }

  /** Hears whether a saved row wrote the match that it got. A parent that no row wrote is removed again. */
  noteWritten(record: number, written: boolean): void {
    this.#parents.noteWritten(record, this, written);
  }

  settle(settled: Settled): Promise<void> {
    return this.#parents.settle(settled);
  }

  forget(): void {
    this.#cache.clear();
  }
}
