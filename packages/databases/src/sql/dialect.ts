import type { ColumnType } from '@rowpipe/core';
import type { DialectAdapter, QueryCompiler } from 'kysely';
import type { Cell, Coercer, Decoder, ZoneRules } from '../coercion/index.ts';
import type { Database } from '../contracts/index.ts';
import type { RowEncoder } from './encoding/row-encoder.ts';
import type { HeldRows } from './held-rows.ts';
import type { SqlColumn, SqlTable } from './table.ts';

/** A column of a table that is about to be created. */
export interface NewColumn {
  readonly name: string;
  readonly type: ColumnType;
  /** The decimals differ in scale, so a type that pads them is only the second choice. */
  readonly mixedScale?: boolean;
  /** The source's own declaration of the type, if it has the same engine. It goes before `type`. */
  readonly declared?: string;
}

/** Rows on the server, as a table expression with the columns `n` (from 0), `c0`, `c1` and so on. */
export interface StagingTable {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

/** Joins a staging table, as `s`, to a table, as `t`. */
export interface Join {
  readonly stage: string;
  readonly table: string;
  /** The table's key columns, which `on` compares with `s.c0`, `s.c1` and so on. */
  readonly key: readonly SqlColumn[];
  readonly on: string;
  /** The conditions of the table's view, each after an `and`. `on` ends with them. */
  readonly inView?: string;
  /** The table's columns that the account may read. */
  readonly readable: readonly SqlColumn[];
  /** An index of the table serves the condition. */
  readonly indexed: boolean;
}

/** Whether encoded rows are for `Connection.load` or for `Connection.merge`. */
export type LoadPurpose = 'load' | 'merge';

/** An engine's SQL text and value forms. It does no I/O. */
export interface SqlDialect {
  readonly engine: Database['engine'];
  /** A failed statement spoils the whole transaction, unless it ran behind a savepoint. */
  readonly errorsAbortTransaction: boolean;
  /** `CREATE TABLE` can be rolled back. */
  readonly transactionalDdl: boolean;
  /** The engine runs inside this process, so there is no round trip, and no other work goes on meanwhile. */
  readonly inProcess: boolean;
  /** A `delete` or `update` waits for every locked row that it passes in its search, not just for those that it changes. */
  readonly waitsWhileScanning?: boolean;
  /** `DEFAULT` may stand in a list of values. */
  readonly hasDefaultKeyword: boolean;
  readonly maxParameters: number;
  /** The most values in one staging table. */
  readonly maxStagedValues: number;

  quote(name: string): string;
  /** Gives the SQL for a cell: a placeholder, for which it adds to `parameters`, or an escaped literal. */
  bind(parameters: unknown[], cell: Cell, column: SqlColumn): string;
  /** A cell as an escaped literal. */
  literal(cell: Cell, column: SqlColumn): string;
  /** `source` is the type that the values' source declares, if it does. */
  coerce(column: SqlColumn, zones: ZoneRules, source?: ColumnType): Coercer;
  rowEncoder(columns: readonly SqlColumn[], purpose: LoadPurpose): RowEncoder;
  /** Nothing if the driver's values are right as they are. */
  decoder(type: ColumnType | undefined, notice: (message: string) => void): Decoder | undefined;
  /** For a dialect whose decoders read some values as null: one that gives those as they are stored. */
  verbatim?(): SqlDialect;
  /** A value of the user's as a parameter of their own SQL. */
  parameter(value: unknown): unknown;

  /** The forms in which a column may hold a value, where that is more than one. Calls `value` for each. */
  storedForms?(column: SqlColumn, value: () => string): string[] | undefined;
  /** The expression that gives a column's whole value, where its name alone does not. */
  selected?(column: SqlColumn, sql: string): string;
  /** Without window functions: a query for each repeated key's least `n`, and all its `n` joined by commas. */
  equalKeys?(stage: string, key: string): string;
  /** Without window functions: copies columns to a temporary table that numbers its rows. A `where` may follow. */
  copyRows?(name: string, number: string, list: string, table: string): string;
  /** Without `returning`: a query for the first id that the last insert generated, and the step to the next. */
  readonly lastIds?: string;
  /** True if two values differ in any way, case included. Null equals null. */
  differs(column: SqlColumn, stored: string, fresh: string): string;
  /** True if `fresh` is the later time, or the greater value. */
  later(column: SqlColumn, fresh: string, stored: string): string;
  /** `source` is `values (…), (…)` or a query. Without columns, it inserts one row of defaults. */
  insert(table: SqlTable, columns: readonly SqlColumn[], source: string): string;
  /** The `from` clause. */
  join(join: Join): string;
  /** `values` pairs a quoted column with an expression. */
  update(join: Join, values: readonly (readonly [string, string])[]): string;
  remove(join: Join): string;
  /** A new column's name and type, for a table that has `width` columns. */
  columnDefinition(column: NewColumn, width: number): string;
  createTable(table: string, columns: readonly NewColumn[], key: readonly string[]): string;
  /** A temporary table with `c0`, `c1` and so on like these columns, for finding keys. */
  createKeyTable(name: string, columns: readonly SqlColumn[]): string[];
  /** Needed by an engine whose tables can have `noTemporaryTables`. */
  holdRows?(
    connection: { query(sql: string, parameters?: readonly unknown[]): Promise<{ readonly rows: unknown[][] }> },
    columns: readonly SqlColumn[],
  ): HeldRows;
  /** Run once it is filled. */
  analyze(name: string, width: number): string[];
  /** Moves a savepoint to the present. */
  renewSavepoint(name: string): string[];
  dropTemporary(name: string): string;
  kysely(library: typeof import('kysely')): { adapter: DialectAdapter; compiler: QueryCompiler };
}

export const doubleQuote = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const singleQuote = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The ways to read a table's name: as it is, and then as `schema.table`. */
export function readingsOf(name: string): { schema: string | undefined; table: string }[] {
  const dot = name.indexOf('.');
  const whole = { schema: undefined, table: name };
  return dot > 0 ? [whole, { schema: name.slice(0, dot), table: name.slice(dot + 1) }] : [whole];
}

/** The `create table` statement that all engines share. */
export function tableDefinition(table: string, columns: readonly string[], quotedKey: readonly string[]): string {
  const key = quotedKey.length > 0 ? [`primary key (${quotedKey.join(', ')})`] : [];
  return `create table ${table} (${[...columns, ...key].join(', ')})`;
}
