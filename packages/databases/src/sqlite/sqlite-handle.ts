/** A prepared statement. Its methods take the values to bind one by one, or as one list. */
export interface Statement {
  readonly source: string;
  /** Whether it gives rows. */
  readonly reader: boolean;
  readonly readonly: boolean;
  /** Gives each row as a list from now on. */
  raw(on?: boolean): this;
  /** Gives integers as bigints from now on. */
  safeIntegers(on?: boolean): this;
  columns(): { readonly name: string; readonly type: string | null }[];
  all(...values: unknown[]): unknown[];
  iterate(...values: unknown[]): Iterable<unknown>;
  run(...values: unknown[]): { readonly changes: number };
}

/** What rowpipe uses of a better-sqlite3 database. The `code` of its errors is SQLite's name, such as `SQLITE_BUSY`. */
export interface Handle {
  readonly name: string;
  readonly open: boolean;
  readonly readonly: boolean;
  readonly inTransaction: boolean;
  /** Throws a `RangeError` for more than one statement. */
  prepare(sql: string): Statement;
  exec(sql: string): unknown;
  function?(name: string, options: object, body: (...values: unknown[]) => unknown): unknown;
  close(): unknown;
}
