import { bisect, Spool } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { isRowError } from '@rowpipe/databases/contracts';
import {
  andInView,
  type HeldRows,
  insertRows,
  isAmong,
  type SqlColumn,
  type SqlSession,
  type SqlTable,
  temporaryName,
} from '@rowpipe/databases/sql';

const PAGE_KEYS = 20_000;

/**
 * Keys to compare a table with at the end of a run. They wait in a temporary file, where no rollback can undo them
 * and the connection stays free, until `load` moves them to a temporary table.
 */
export class KeyTable {
  count = 0;
  /** A row had no usable key, or one that the server could not store. */
  hasUnknown = false;
  readonly #name = temporaryName('keys');
  readonly #session: SqlSession;
  readonly #table: SqlTable;
  readonly #key: readonly SqlColumn[];
  readonly #pages = new Spool<Cell[][]>();
  #page: Cell[][] = [];
  #held: HeldRows | undefined;

  constructor(session: SqlSession, table: SqlTable, key: readonly SqlColumn[]) {
    this.#session = session;
    this.#table = table;
    this.#key = key;
  }

  async add(keys: readonly (Cell[] | undefined)[]): Promise<void> {
    this.count += keys.length;
    for (const key of keys) {
      if (key) this.#page.push(key);
      else this.hasUnknown = true;
    }
    if (this.#page.length >= PAGE_KEYS) await this.#pages.add(this.#page.splice(0));
  }

  async load(): Promise<void> {
    const session = this.#session;
    const { dialect, connection } = session;
    const name = this.#name;
    const columns = this.#key.map((column, at) => ({
      ...column,
      name: `c${at}`,
      hasDefault: false,
      autoIncrement: false,
    }));
    const target: SqlTable = { ...this.#table, name, sql: name, columns, bulk: true, isView: false, view: undefined };
    const held = this.#table.noTemporaryTables ? dialect.holdRows?.(connection, columns) : undefined;
    this.#held = held;
    const insert = (keys: Cell[][]): Promise<void> =>
      bisect(keys, {
        attempt: (part) =>
          session.attempt<unknown>(() => held?.add(part) ?? insertRows(session, target, columns, part)),
        isItemError: isRowError,
        reject: () => {
          this.hasUnknown = true;
        },
      });
    await session.begin();
    if (!held) session.addTemporary(name);
    for (const sql of held ? [] : dialect.createKeyTable(name, this.#key)) await connection.query(sql);
    for await (const keys of this.#pages.items()) await insert(keys);
    await insert(this.#page);
    await this.close();
    for (const sql of held ? [] : dialect.analyze(name, columns.length)) await connection.query(sql);
  }

  /** The condition that a row of the table has none of the loaded keys. */
  lacksRow(): string {
    if (this.#held) return this.#held.lacks(this.#key.map((column) => this.#stored(column)));
    const { dialect } = this.#session;
    const equal = this.#key.map((column, at) =>
      isAmong(dialect, column, `${this.#name}.c${at}`, [() => this.#stored(column)]),
    );
    return `not exists (select 1 from ${this.#name} where ${equal.join(' and ')})`;
  }

  /** How many of the loaded keys the table has no row for. */
  async countMissing(): Promise<number> {
    const { dialect, connection } = this.#session;
    const equal = this.#key.map((column, at) =>
      isAmong(dialect, column, this.#stored(column), [() => `${this.#name}.c${at}`]),
    );
    const stored = `select 1 from ${this.#table.sql} where ${equal.join(' and ')}${andInView(this.#table, this.#table.sql)}`;
    const keys = this.#held ? `${this.#held.sql} ${this.#name}` : this.#name;
    const missing = await connection.query(`select count(*) from ${keys} where not exists (${stored})`);
    return Number(missing.rows[0][0]);
  }

  #stored({ name }: SqlColumn): string {
    return `${this.#table.sql}.${this.#session.dialect.quote(name)}`;
  }

  close(): Promise<void> {
    this.#page = [];
    return this.#pages.close();
  }
}
