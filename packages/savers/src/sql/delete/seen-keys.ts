import { Spool } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { RowError } from '@rowpipe/databases/contracts';
import { insertRows, isAmong, type SqlColumn, type SqlTable } from '@rowpipe/databases/sql';
import type { TableJob } from '../table-job.ts';

const PAGE_KEYS = 5000;

let tables = 0;

class KeySpool extends Spool<Cell[][]> {
  readonly #page: Cell[][] = [];

  async push(keys: readonly Cell[][]): Promise<void> {
    for (const key of keys) this.#page.push(key);
    if (this.#page.length >= PAGE_KEYS) await this.add(this.#page.splice(0));
  }

  async *pages(): AsyncGenerator<Cell[][]> {
    yield* this.items();
    yield this.#page;
  }
}

/**
 * The keys that the source has, for deleting the rest. They wait in a temporary file, where no rollback can
 * take them and the connection stays free, and go to a temporary table at the end.
 */
export class SeenKeys {
  /** How many rows have a key that cannot be told. */
  unknown = 0;
  count = 0;
  readonly #job: TableJob;
  readonly #key: readonly SqlColumn[];
  /** The keys of rows that went to the table, and of rows that did not get that far. */
  readonly #written = new KeySpool();
  readonly #spared = new KeySpool();

  constructor(job: TableJob, key: readonly SqlColumn[]) {
    this.#job = job;
    this.#key = key;
  }

  add(keys: readonly Cell[][]): Promise<void> {
    this.count += keys.length;
    return this.#written.push(keys);
  }

  spare(keys: readonly (Cell[] | undefined)[]): Promise<void> {
    const known = keys.filter((key) => key !== undefined);
    this.count += keys.length;
    this.unknown += keys.length - known.length;
    return this.#spared.push(known);
  }

  /** Gives the condition under which a stored row's key was not seen. */
  async unseen(): Promise<string> {
    const { session, table, rules } = this.#job;
    const { dialect, connection } = session;
    const name = `rowpipe_keys_${++tables}`;
    const columns = this.#key.map((column, at) => ({
      ...column,
      name: `c${at}`,
      hasDefault: false,
      autoIncrement: false,
    }));
    const target: SqlTable = { ...table, name, sql: name, columns, bulk: true, isView: false };
    const load = async (keys: Cell[][]): Promise<void> => {
      try {
        await session.attempt(() => insertRows(session, target, columns, keys));
      } catch (error) {
        if (!(error instanceof RowError)) throw error;
        if (keys.length === 1) this.unknown++;
        else for (const half of [keys.slice(0, keys.length >> 1), keys.slice(keys.length >> 1)]) await load(half);
      }
    };
    await session.begin();
    session.addTemporary(name);
    for (const sql of dialect.createKeyTable(name, this.#key)) await connection.query(sql);
    const stored = ({ name }: SqlColumn): string => `${table.sql}.${dialect.quote(name)}`;
    for await (const keys of this.#written.pages()) await load(keys);
    // A trigger may store a row under another key than the source's, which would then pass for one that it lacks.
    if (table.hasTriggers && rules.mode === 'sync' && !rules.updateOnly) {
      const found = this.#key.map((column, at) => isAmong(dialect, column, stored(column), [() => `${name}.c${at}`]));
      const lost = `select 1 from ${name} where not exists (select 1 from ${table.sql} where ${found.join(' and ')}) limit 1`;
      this.unknown += (await connection.query(lost)).rows.length;
    }
    for await (const keys of this.#spared.pages()) await load(keys);
    for (const sql of dialect.analyze(name, columns.length)) await connection.query(sql);
    const equal = this.#key.map((column, at) => isAmong(dialect, column, `${name}.c${at}`, [() => stored(column)]));
    return `not exists (select 1 from ${name} where ${equal.join(' and ')})`;
  }

  async close(): Promise<void> {
    await this.#written.close();
    await this.#spared.close();
  }
}
