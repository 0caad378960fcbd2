import type { Database } from '../contracts/index.ts';
import type { KeyDefinition, LeftOut, TableDefinition } from './table-definition.ts';

export interface Statement {
  readonly text: string;
  /** The index or constraint that it makes, by which a resumed copy knows that it has run. */
  readonly makes?: string;
  /** For one that is more than a query of its text. */
  run?(database: Database): Promise<unknown>;
}

/** A schema, type or sequence that tables may share. */
export interface Prerequisite extends Statement {
  readonly undo: string;
}

/** The statements that make a table, in the order in which they run. */
export interface TableDdl {
  /** Only those that the target lacks. */
  readonly prerequisites: readonly Prerequisite[];
  readonly create: readonly Statement[];
  /** They run after the load. The primary key comes first, unless `create` has it. */
  readonly indexes: readonly Statement[];
  /** They run once every table is loaded. */
  readonly foreignKeys: readonly Statement[];
  readonly leftOut: readonly LeftOut[];
}

export interface NameRules {
  readonly longest: number;
  readonly unit: 'bytes' | 'characters';
  /** Names that differ only in case may be one name. */
  readonly foldsCase: boolean;
  readonly hasSchemas: boolean;
  /** Two tables may each have an index of the same name. */
  readonly indexesPerTable: boolean;
}

/** A foreign key with the table that has it. */
export interface OwnedKey {
  readonly owner: string;
  readonly key: KeyDefinition;
}

/** Reads and makes whole schemas on one engine. */
export interface Catalog<Native = unknown> {
  readonly names: NameRules;
  /** Building a foreign key checks the stored rows. Otherwise the caller must. */
  readonly checksNewKeys: boolean;
  /** The type in which applications keep their times on this engine. Missing where there is only one. */
  readonly usualTime?: 'datetime' | 'instant';
  /** How many tables are worth loading at once. */
  readonly parallelLoads: number;
  /**
   * It takes rows faster than one process can send them. Large tables then load in turn, each while the indexes and
   * foreign keys of those before it are built.
   */
  readonly outpacesClient?: boolean;

  /** The tables that hold rows, a partitioned one once, and the views, routines and the like beside them. */
  list(database: Database): Promise<{ tables: string[]; others: LeftOut[] }>;
  read(database: Database, table: string): Promise<TableDefinition<Native>>;
  /** The names of all tables, indexes and constraints, each with its table. */
  usedNames(database: Database): Promise<{ name: string; table: string }[]>;
  /** Changes nothing. */
  ddl(database: Database, table: TableDefinition<Native>): Promise<TableDdl>;
  /** Drops tables that may refer to each other. */
  drop(database: Database, tables: readonly string[]): Promise<void>;

  /** Gives `work` a database whose readers all see one moment. A server that cannot gives `database` itself. */
  withSnapshot<T>(database: Database, work: (snapshot: Database) => Promise<T>): Promise<T>;
  /** For an engine whose new tables have their foreign keys from the start: leaves them unchecked during `work`. */
  whileLoading?<T>(database: Database, work: () => Promise<T>): Promise<T>;
  /**
   * Inside a transaction, lets `work` break these foreign keys for a while. Gives true if that has left other keys
   * unchecked too, so that the caller must check all keys of the tables that were written.
   */
  deferKeys?(transaction: Database, keys: readonly OwnedKey[], work: () => Promise<void>): Promise<boolean>;
}

export const runStatement = (database: Database, statement: Statement): Promise<unknown> =>
  statement.run ? statement.run(database) : database.query(statement.text);
