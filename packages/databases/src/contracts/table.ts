import type { ColumnType, Row } from '@rowpipe/core';

export interface TableColumn {
  readonly name: string;
  readonly type: ColumnType;
  /** The type as the engine spells it, such as `numeric(10,2)`. */
  readonly declared: string;
  readonly nullable: boolean;
  /** The database fills it when it is absent: a default, a serial or an identity. */
  readonly hasDefault: boolean;
  readonly autoIncrement: boolean;
  /** Computed by the database, and never written. */
  readonly computed: boolean;
  /** The most bytes that it holds, where that is a limit of its own. */
  readonly maxBytes?: number;
  readonly charset?: string;
  readonly collation?: string;
  /** The database compares its values exactly: for text, case and accents count. */
  readonly exactMatch?: boolean;
}

export interface ForeignKey {
  readonly columns: readonly string[];
  /** As `Session.describe` takes it, and as that table's `name` gives it. */
  readonly table: string;
  readonly references: readonly string[];
  readonly onDelete: 'cascade' | 'set' | 'restrict';
}

/** Values that the application gives its rows, where the database does not. */
export interface GeneratedValues {
  /** Values by column, or functions that give them, for new rows that lack them: `{ id: () => randomUUID() }`. */
  readonly insertDefaults?: Readonly<Row>;
  /** A column that gets the time when a row is inserted or really changes, such as `updated_at`. */
  readonly touch?: string;
}

/** How a scope holds for one table. */
export interface TableScope {
  /** The columns that confine it, as it spells them, with their values as it stores them. */
  readonly values: Readonly<Row>;
  /** The scope's columns that it lacks. If there are any, other scopes see its rows too. */
  readonly missing: readonly string[];
  /** Its unique keys with the scope's columns, which hold across all scopes. */
  readonly uniqueKeys: readonly (readonly string[])[];
}

/** A table, or a collection: that has `_id` as its primary key, its unique indexes, and no columns. */
export interface Table {
  /** With its schema only if it needs that to be found. */
  readonly name: string;
  readonly columns: readonly TableColumn[];
  /** Empty if it has none. */
  readonly primaryKey: readonly string[];
  /** The columns of each unique index that covers every row and has no expressions, the primary key's too. */
  readonly uniqueKeys: readonly (readonly string[])[];
  readonly foreignKeys: readonly ForeignKey[];
  /** It has a partial index, an exclusion constraint or another rule of uniqueness that `uniqueKeys` leaves out. */
  readonly hasOtherUnique?: boolean;
  /** Rows with equal values in these columns may clash, as in a partial unique index. */
  readonly partialKeys?: readonly (readonly string[])[];
  /** False if its storage engine cannot undo a write, whatever the session can. */
  readonly transactional?: boolean;
  /** Set on every table of a scoped session. The keys above then leave out the scope's columns. */
  readonly scope?: TableScope;
  /** What a view of the table adds to the rows that it writes. */
  readonly generated?: GeneratedValues;
}
