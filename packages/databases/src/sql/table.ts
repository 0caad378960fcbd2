import type { Cell } from '../coercion/index.ts';
import type { Scope, Table, TableColumn } from '../contracts/index.ts';

export interface SqlColumn extends TableColumn {
  /** Its values are equal exactly when their cells are, so repeated keys can be found without asking. */
  readonly exactMatch: boolean;
  /** The type without its size, where a cast to `declared` would cut a value off. */
  readonly unbounded?: string;
  /** The type under any domains, without its size. */
  readonly baseType?: string;
  /** For a type of the kind `other`: what it is under any domains. */
  readonly baseDeclared?: string;
  /** The account lacks the privilege to read it. */
  readonly unreadable?: boolean;
  /** `select *` leaves it out. */
  readonly invisible?: boolean;
  /** Its text is not in a number or date format, so that only its coercer may read it. */
  readonly ownNotation?: boolean;
  /** For a required column: the cell that is read as null, and is therefore written for null. */
  readonly nullCell?: string;
  /** If it is required, the server would store another value for null instead of refusing the row. */
  readonly replacesNull?: boolean;
}

/** A `TableView` in SQL. */
export interface SqlView {
  /** The table as the server has it. */
  readonly whole: SqlTable;
  readonly scope: Scope | undefined;
  readonly resolved: readonly string[];
  /** It has conditions beside those of the scope. */
  readonly filters: boolean;
  /** What a new row gets in the columns that it leaves out. These columns count as having a default. */
  readonly supplied: ReadonlyMap<SqlColumn, () => Cell>;
  /** The conditions that a row is in the scope, for a statement that calls the table `alias`. */
  inScope(alias: string): string[];
  /** The conditions that it is in the view. */
  conditions(alias: string): string[];
}

export interface SqlTable extends Table {
  /** The name, quoted. */
  readonly sql: string;
  readonly columns: readonly SqlColumn[];
  /** The columns of each index that covers every row. */
  readonly indexes: readonly (readonly string[])[];
  /** The bulk loader can write to it. */
  readonly bulk: boolean;
  readonly transactional: boolean;
  readonly isView: boolean;
  /** Only from `Session.view`. Every statement on the table must keep to it. */
  readonly view?: SqlView;
  readonly hasTriggers: boolean;
  /** A trigger may store a row in a child table, and the server then does not count it as inserted. */
  readonly routesRows?: boolean;
  /** The account may not create a temporary table beside it, so the dialect's `holdRows` stands in. */
  readonly noTemporaryTables?: boolean;
  /** Rows can clash in ways that `uniqueKeys` does not tell, as in a partial index or an exclusion constraint. */
  readonly hasOtherUnique: boolean;
  /** The columns of its constraints and unique indexes, by the name that the server reports in an error. */
  readonly constraints: ReadonlyMap<string, readonly string[]>;
  /** Its check constraints, where the engine gives them as SQL. */
  readonly checks?: readonly { readonly condition: string; readonly columns: readonly string[] }[];
}

/** Whether a trigger, rule or row security policy may keep a statement from changing a row, without an error. */
export const mayLeaveRows = (table: SqlTable): boolean => table.hasTriggers || !table.bulk;
