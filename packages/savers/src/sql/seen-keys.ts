import { Spool } from '@rowpipe/core';
import { Refusal } from '@rowpipe/stores/databases';
import { insertRows, type SqlColumn, type SqlTable } from '@rowpipe/stores/sql';
import type { Cell } from '@rowpipe/stores/values';
import type { TableJob } from './table-job.ts';

const PAGE_KEYS = 5000;

let tables = 0;

/**
 * The keys that the source has, for deleting the rest. They wait in a temporary file, where no rollback can
 * take them and the connection stays free, and go to a temporary table at the end.
 */
export class SeenKeys {
  /** How many rejected rows had no usable key. */
  unknown = 0;
  count = 0;
  readonly #job: TableJob;
  readonly #key: readonly SqlColumn[];
  readonly #spool = new Spool<Cell[][]>();
  #page: Cell[][] = [];

  constructor(job: TableJob, key: readonly SqlColumn[]) {
    this.#job = job;
    this.#key = key;
  }

  async add(keys: readonly (Cell[] | undefined)[]): Promise<void> {
    this.count += keys.length;
    for (const key of keys) {
      if (key) this.#page.push(key);
      else this.unknown++;
    }
    if (this.#page.length >= PAGE_KEYS) await this.#spool.add(this.#page.splice(0));
  }

  /** Gives the condition under which a stored row's key was not seen. */
  async unseen(): Promise<string> {
    const { session, table } = this.#job;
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
        if (!(error instanceof Refusal)) throw error;
        if (keys.length === 1) this.unknown++;
        else for (const half of [keys.slice(0, keys.length >> 1), keys.slice(keys.length >> 1)]) await load(half);
      }
    };
    await session.begin();
    session.addTemporary(name);
    for (const sql of dialect.createKeyTable(name, this.#key)) await connection.query(sql);
    for await (const keys of this.#spool.items()) await load(keys);
    await load(this.#page);
    for (const sql of dialect.analyze(name, columns.length)) await connection.query(sql);
    const equal = this.#key.map((column, at) => `${table.sql}.${dialect.quote(column.name)} = k.c${at}`);
    return `not exists (select 1 from ${name} k where ${equal.join(' and ')})`;
  }

  close(): Promise<void> {
    return this.#spool.close();
  }
}
