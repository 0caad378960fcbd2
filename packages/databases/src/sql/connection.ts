import type { Column, Row } from '@rowpipe/core';
import type { Cell } from '../coercion/index.ts';
import type { RowError, Session } from '../contracts/index.ts';
import type { SqlDialect, StagingTable } from './dialect.ts';
import type { DriverNotice } from './driver-notices.ts';
import type { EncodedRows } from './encoding/row-encoder.ts';
import type { TableAccess } from './privileges.ts';
import type { SqlColumn, SqlTable } from './table.ts';

/** Rows as the driver gives them, for the dialect's decoders. */
export interface Page {
  readonly columns: readonly Column[];
  readonly rows: unknown[][];
}

export interface Result extends Page {
  readonly affected: number;
  /** The id generated for the row just inserted, where the engine tells it this way. */
  readonly insertId?: unknown;
}

/** How `merge` writes rows by their key. */
export interface MergePlan {
  readonly table: SqlTable;
  /** A unique key of the table. A stored row matches only if it equals a row in all of these columns. */
  readonly key: readonly SqlColumn[];
  /** The columns that an update may change. */
  readonly values: readonly SqlColumn[];
  /** A column that is written with `values`, and does not count as a difference. */
  readonly touched?: SqlColumn;
  readonly whenMatched: 'update' | 'skip' | 'fail';
  /** If false, a row that matches nothing is skipped. */
  readonly insertsNew: boolean;
  /** The columns to give back for each saved row. An update must not change them. */
  readonly returning: readonly SqlColumn[];
}

/** A row that a merge inserted or matched. */
export interface MergedRow {
  readonly index: number;
  readonly outcome: 'inserted' | 'updated' | 'unchanged';
  readonly stored: Row;
}

/** What a merge did. The other rows were unchanged. */
export interface Merged {
  readonly inserted: number;
  readonly updated: number;
  /** The indexes of the skipped rows. */
  readonly skipped: readonly number[];
  /** The saved rows in their order, if the plan has `returning` columns. */
  readonly saved: readonly MergedRow[];
}

/** What a loader needs to know of its table. */
export type LoadTarget = Pick<SqlTable, 'sql'>;

/** A column whose greatest value is ahead of its generator. */
export interface LaggingId {
  readonly column: SqlColumn;
  readonly most: bigint;
  readonly step: bigint;
}

/** One connection's I/O. Its errors are `RowError`s where a row is at fault, and otherwise `RowpipeError`s. */
export interface Connection {
  /** The longest statement or parameter that may be sent, in bytes. */
  readonly maxBytes: number;
  /** An insert can give back columns, in the order of its rows, for this many rows at a time; 0 if not at all. */
  readonly returningRows: number;
  /** Whether the server allows the bulk loader. */
  readonly canLoad: boolean;
  /** `load` and `merge` may be called before the last has answered. If one fails, all that were called later fail too. */
  readonly pipelines: boolean;

  query(sql: string, parameters?: readonly unknown[]): Promise<Result>;
  /** Runs a statement that has no result, such as `savepoint`. It may be held back, to be sent with the next one. */
  defer?(sql: string): Promise<void>;
  /** Yields at least one page, so that the columns are known. */
  cursor(sql: string, parameters: readonly unknown[], pageRows: number): AsyncIterable<Page>;
  /**
   * Gives the number of rows stored. After a `RowError` some may be, so load behind a savepoint. An engine that must wait
   * for its server to ask for the rows calls `onSent` when they have left.
   */
  load(table: LoadTarget, rows: EncodedRows, onSent?: () => void): Promise<number>;
  /** For an engine that can do it in one statement. Throws a `RowError` if a key is repeated or a row is refused. */
  merge?(plan: MergePlan, rows: EncodedRows): Promise<Merged>;
  /**
   * For an engine that can do it without a round trip a row: inserts each row on its own, and gives the error of
   * each, if any. An absent cell is null. A fault that is not plainly one row's is thrown, so use a savepoint.
   */
  insertEach?(
    table: SqlTable,
    columns: readonly SqlColumn[],
    rows: readonly (readonly Cell[])[],
  ): Promise<(RowError | undefined)[]>;
  /** Valid until the next call. The first `keys` columns will be joined on. */
  stage(columns: readonly SqlColumn[], rows: readonly (readonly Cell[])[], keys: number): Promise<StagingTable>;

  inTransaction(): Promise<boolean>;
  /** `forUser` is true for `db.transaction()`, in which several runs and the user's own statements follow. */
  begin(signal?: AbortSignal, forUser?: boolean): Promise<void>;
  commit(): Promise<void>;
  rollback(): Promise<void>;
  /** For a dry run, on engines whose commit checks constraints: gives a check of the writes from now on. */
  watchDeferred?(): () => void;
  lock(name: string): Promise<void>;

  describe(name: string): Promise<SqlTable | undefined>;
  tableNames(): Promise<string[]>;
  referencesTo(table: SqlTable): ReturnType<Session['referencesTo']>;
  /** The `GRANT` statements for want of which `referencesTo` may leave foreign keys out. */
  grantsToSeeReferences?(table: SqlTable): Promise<string[]>;
  /** The `GRANT` statements that the account lacks for this access. It leaves out what it cannot be sure of. */
  missingGrants?(table: SqlTable, access: TableAccess): Promise<string[]>;
  /** The same for creating a table in a schema, by default the current one. */
  grantsToCreate?(schema: string | undefined): Promise<string[]>;
  /** For an engine whose databases can have types of their own: those of these declarations that this one knows. */
  knownTypes?(declarations: readonly string[]): Promise<string[]>;
  /** For a table that `routesRows`: a running count of the rows that this connection has put in its child tables. */
  routedRows?(table: SqlTable): Promise<number>;
  /**
   * Moves the table's id generators past the ids that were written explicitly, on engines that do not. Gives the
   * `GRANT` statements for want of which some may be left behind.
   */
  catchUpIds?(table: SqlTable): Promise<string[]>;
  /** What `catchUpIds` would move. */
  laggingIds?(table: SqlTable): Promise<LaggingId[]>;

  /** Gives the connection back. With `discard`, ends it at once, which undoes its transaction. */
  release(discard?: boolean): Promise<void>;
}

/** Where connections come from. */
export interface Driver {
  readonly dialect: SqlDialect;
  readonly label: string;
  /** Equal for drivers whose runs must share a session. */
  readonly identity: unknown;
  /** There is only one connection, which cannot be discarded, and on which runs take turns. */
  readonly shared: boolean;
  /** What every run on this database reports, such as a URL parameter that is ignored. */
  readonly notices?: readonly DriverNotice[];
  acquire(): Promise<Connection>;
  close(): Promise<void>;
}
