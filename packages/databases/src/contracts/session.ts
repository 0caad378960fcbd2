import { brand, describeProblems, type Problem, type Resource, type Row, RowpipeError } from '@rowpipe/core';
import type { Capabilities } from './capabilities.ts';
import type { Scope } from './scope.ts';
import type { ForeignKey, Table } from './table.ts';
import type { TableView } from './table-view.ts';

/** Thrown when the database, or a column's type, refuses a row. A run turns it into that row's reject. */
export class RowError extends RowpipeError {
  declare readonly problems: readonly Problem[];
  /** Which of the given rows it was, where the database tells. */
  readonly index: number | undefined;

  constructor(problems: readonly Problem[], index?: number, cause?: unknown) {
    super(problems[0]?.code ?? 'INVALID_VALUE', describeProblems(problems), { problems, cause });
    this.index = index;
  }
}
brand(RowError, 'RowError');

type TextFields = Readonly<Record<string, string>>;

export interface FindOptions {
  /** All by default. */
  readonly columns?: readonly string[];
  /** The order of each key's rows. */
  readonly orderBy?: readonly string[];
}

/**
 * A run's connection to one database, in set operations that every engine offers. Each takes any number of
 * rows, and splits them as the server's limits require. Values are row values in both directions: they are
 * checked against their columns, and the database decides what matches. Calls must not overlap.
 */
export interface Session extends Resource {
  readonly capabilities: Capabilities;
  /** Whether `attempt` and `rollback` undo anything. */
  readonly transactional: boolean;
  /** Where it is set, every table is described as its view within this scope, and worked on as that. */
  readonly scope?: Scope;
  /** Nothing if there is no such table. See `Capabilities.declaresTables`. */
  describe(table: string): Promise<Table | undefined>;
  /** Like `describe`, for a table that must exist. */
  table(name: string): Promise<Table>;
  /** A table as a view shows it. Given in place of the table's name, it confines the operations below. */
  view(table: Table, view: TableView): Promise<Table>;
  tableNames(): Promise<string[]>;
  /** The foreign keys that point at a table, each with the table that has it. */
  referencesTo(table: string): Promise<{ readonly from: string; readonly key: ForeignKey }[]>;
  /**
   * For each key, the stored rows whose `match` columns equal it. A key with a null, or with a value that its
   * column cannot hold, matches nothing.
   */
  find(
    table: string | Table,
    match: readonly string[],
    keys: readonly (readonly unknown[])[],
    options?: FindOptions,
  ): Promise<Row[][]>;
  /** Inserts rows, and gives the `returning` columns of each, in order. Throws a `RowError`, so use `attempt`. */
  insert(table: string | Table, rows: readonly Row[], returning?: readonly string[]): Promise<Row[]>;
  /**
   * Sets each row's other fields on the stored rows that have its `match` fields, where they differ. No two
   * rows may have the same key. Gives the indexes of the rows that changed something. Throws a `RowError`.
   */
  update(table: string | Table, match: readonly string[], rows: readonly Row[]): Promise<number[]>;
  /**
   * For rowpipe's own tables, which no scope confines: sets `values` on the row with this `_id`, provided that it still
   * has the other `expected` fields. Gives whether it had.
   */
  updateIf(table: string, expected: TextFields & { readonly _id: string }, values: TextFields): Promise<boolean>;
  /** Where rows have links or children in other tables: sets a view's `touch` column in the rows with these keys. */
  touch?(table: Table, match: readonly string[], keys: readonly (readonly unknown[])[]): Promise<void>;
  /** Deletes the stored rows with these keys, and gives their number. Throws a `RowError`. */
  remove(table: string | Table, match: readonly string[], keys: readonly (readonly unknown[])[]): Promise<number>;
  /** Runs `work` behind a savepoint: if it throws, its writes are undone and the session stays usable. */
  attempt<T>(work: () => Promise<T>): Promise<T>;
  /** Waits until no other session holds this name, and holds it until the next commit or rollback. */
  lock(name: string): Promise<void>;
  /** Raw SQL in the run's transaction, with the engine's own placeholders. Needs `Capabilities.runsSql`. No scope confines it. */
  query(sql: string, parameters?: readonly unknown[]): Promise<Row[]>;
}

export const isRowError = (error: unknown): error is RowError => error instanceof RowError;
