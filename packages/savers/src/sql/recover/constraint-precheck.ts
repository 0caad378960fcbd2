import { toText } from '@rowpipe/core';
import type { Cells } from '@rowpipe/databases/coercion';
import { RowError } from '@rowpipe/databases/contracts';
import {
  andInScope,
  columnOf,
  firstOfEqualKeys,
  type SqlColumn,
  selectByKey,
  stagingLimit,
} from '@rowpipe/databases/sql';
import type { CoercedRow, TableJob } from '../table-job.ts';

/** How many violations of one kind a run must have had before it is worth looking for the next ones in advance. */
const ENOUGH_VIOLATIONS = 3;

/** The rows that have a value in each of some positions: their indexes, and those values. */
function keysOf(rows: readonly Cells[], positions: readonly number[]): { indexes: number[]; keys: Cells[] } {
  const indexes: number[] = [];
  const keys: Cells[] = [];
  const alike = positions.every((position, at) => position === at);
  for (let index = 0; index < rows.length; index++) {
    const cells = rows[index];
    const key = alike && cells.length === positions.length ? cells : positions.map((at) => cells[at]);
    if (key.includes(null) || key.includes(undefined)) continue;
    indexes.push(index);
    keys.push(key);
  }
  return { indexes, keys };
}

type Find = (keys: readonly Cells[]) => Promise<number[]>;

/** For a question whose answer depends on the values alone: asks about equal ones once. */
function distinctly(find: Find): Find {
  return async (keys) => {
    const places = new Map<unknown, number>();
    const distinct: Cells[] = [];
    const placeOf = keys.map((key) => {
      const name = key.length === 1 ? key[0] : JSON.stringify(key.map(toText));
      if (!places.has(name)) places.set(name, distinct.push(key) - 1);
      return places.get(name) as number;
    });
    const found = new Set(await find(distinct));
    return found.size === 0 ? [] : [...keys.keys()].filter((at) => found.has(placeOf[at]));
  };
}

/**
 * Looks for the rows that the server will probably refuse, with a query for each unique key, foreign key and check.
 * That takes far fewer round trips than halving. It only predicts: the server still judges each row.
 */
export class ConstraintPrecheck {
  readonly #job: TableJob;
  /** Where rows are matched by key, a stored value may be the row's own. */
  readonly #checksUnique: boolean;
  readonly #violations = { unique: 0, foreignKey: 0, check: 0 };

  constructor(job: TableJob) {
    this.#job = job;
    this.#checksUnique = !job.rules.keyed;
  }

  get #worthwhile(): boolean {
    return Object.values(this.#violations).some((count) => count >= ENOUGH_VIOLATIONS);
  }

  note({ problems: [{ reasonCode }] }: RowError): void {
    if (reasonCode === 'UNIQUE_VIOLATION' && this.#checksUnique) this.#violations.unique++;
    if (reasonCode === 'FOREIGN_KEY_VIOLATION') this.#violations.foreignKey++;
    if (reasonCode === 'CHECK_VIOLATION' && this.#job.table.checks) this.#violations.check++;
  }

  get #constraints(): Required<Pick<TableJob['table'], 'uniqueKeys' | 'foreignKeys' | 'checks'>> {
    const { uniqueKeys, foreignKeys, checks = [] } = this.#job.table;
    return {
      // Always, since a row that repeats the key of a likely violation must not overtake it.
      uniqueKeys: this.#checksUnique ? uniqueKeys : [],
      foreignKeys: this.#violations.foreignKey > 0 ? foreignKeys : [],
      checks: this.#violations.check > 0 ? checks : [],
    };
  }

  async likelyViolations(rows: readonly CoercedRow[], columns: readonly SqlColumn[]): Promise<Set<CoercedRow>> {
    if (!this.#worthwhile || rows.length < 2 || rows.length > stagingLimit(this.#job.session, columns.length))
      return new Set();
    const found = await this.#search(
      rows.map(({ cells }) => cells),
      columns,
    );
    return new Set(found.map((index) => rows[index]));
  }

  /**
   * The indexes of the likely violations, in order, among at most `stagingLimit` rows. None if the search fails, for want of
   * a privilege for instance, which leaves the rows to halving.
   */
  async #search(rows: readonly Cells[], columns: readonly SqlColumn[]): Promise<number[]> {
    const { session, table } = this.#job;
    const { uniqueKeys, foreignKeys, checks } = this.#constraints;
    const found = new Set<number>();
    const columnsOf = (names: readonly string[]): SqlColumn[] => names.map((name) => columnOf(table, name));
    const look = async (names: readonly string[], find: Find): Promise<void> => {
      const { indexes, keys } = keysOf(
        rows,
        columnsOf(names).map((column) => columns.indexOf(column)),
      );
      if (keys.length > 0) for (const at of await find(keys)) found.add(indexes[at]);
    };
    try {
      await session.attempt(async () => {
        for (const names of uniqueKeys) await look(names, (keys) => this.#taken(columnsOf(names), keys));
        for (const { columns: names, table: parent, references } of foreignKeys) {
          await look(
            names,
            distinctly(async (keys) => {
              const parents = await session.find(parent, references, keys, { columns: [] });
              return [...keys.keys()].filter((at) => parents[at].length === 0);
            }),
          );
        }
        for (const { columns: names, condition } of checks) {
          await look(
            names,
            distinctly((keys) => this.#failing(condition, columnsOf(names), keys)),
          );
        }
      });
    } catch (error) {
      if (error instanceof RowError || ['DATABASE_ERROR', 'NOT_FOUND'].includes(Object(error).code)) return [];
      throw error;
    }
    return [...found].sort((a, b) => a - b);
  }

  /** The indexes of the keys that are stored, or that repeat an earlier one. */
  async #taken(key: readonly SqlColumn[], keys: readonly Cells[]): Promise<number[]> {
    const { session, table } = this.#job;
    const doubtful = await this.#doubtful(key[0], keys);
    if (doubtful.length === 0) return [];
    const asked = doubtful.map((at) => keys[at]);
    const firsts = await firstOfEqualKeys(session, key, asked);
    const stored = await selectByKey(
      session,
      table,
      key,
      asked.filter((_, at) => firsts[at] === at),
      [],
    );
    let next = 0;
    return doubtful.filter((_, at) => firsts[at] < at || stored[next++].length > 0);
  }

  /**
   * The indexes of the keys that need a closer look. Ids mostly rise, and one above all stored and earlier ones
   * needs none, unless a later one may repeat it.
   */
  async #doubtful(first: SqlColumn, keys: readonly Cells[]): Promise<number[]> {
    const { session, table } = this.#job;
    if (first.type.kind !== 'integer') return [...keys.keys()];
    const { rows } = await session.connection.query(
      `select max(${session.dialect.quote(first.name)}) from ${table.sql} t where 1 = 1${andInScope(table, 't')}`,
    );
    let greatest = Number(rows[0][0] ?? Number.NEGATIVE_INFINITY);
    const ids = keys.map((cells) => Number(cells[0]));
    const low = new Set<number>();
    for (const id of ids) {
      if (id > greatest) greatest = id;
      else low.add(id);
    }
    const doubtful: number[] = [];
    for (let at = 0; at < ids.length; at++) if (low.has(ids[at])) doubtful.push(at);
    return doubtful;
  }

  /** The indexes of the values that make a check's condition false. */
  async #failing(condition: string, columns: readonly SqlColumn[], values: readonly Cells[]): Promise<number[]> {
    const { connection, dialect } = this.#job.session;
    const { sql, parameters } = await connection.stage(columns, values, 0);
    const named = columns.map(({ name }, at) => `s.c${at} as ${dialect.quote(name)}`);
    const select = `select rowpipe_n from (select s.n as rowpipe_n, ${named} from ${sql} s) t where not (${condition})`;
    return (await connection.query(select, parameters)).rows.map(([index]) => Number(index));
  }
}
