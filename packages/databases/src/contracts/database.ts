import { invalidOption, type Row, type RunContext } from '@rowpipe/core';
import type { Capabilities } from './capabilities.ts';
import type { Scope } from './scope.ts';
import type { Session } from './session.ts';

/** A database from `connect`, for readers, savers and lookups. */
export interface Database {
  readonly engine: 'sqlite' | 'postgres' | 'mysql' | 'mongodb';
  /** Runs SQL, with the engine's own placeholders (`$1` on PostgreSQL, `?` elsewhere), and gives its rows. */
  query<T = Row>(sql: string, parameters?: readonly unknown[]): Promise<T[]>;
  /**
   * Lets several runs commit together. Whatever uses the database that `work` is given is part of one
   * transaction, which commits when `work` resolves and rolls back when it throws.
   */
  transaction<T>(work: (database: Database) => Promise<T>): Promise<T>;
  /**
   * The same database, confined to the rows that have these values. New rows get them, and no run sees, changes or
   * deletes another. It opens no connection, so there is nothing to close.
   *
   * @example
   * await importer('contacts').run(db.scoped({ tenant_id: 7 }), { source: upload });
   */
  scoped(scope: Scope): Database;
  /** Closes the connections that `connect` opened. A pool, client or handle of the user's stays open. */
  close(): Promise<void>;
}

/** How a database keeps its times. Each can also be a parameter of the URL. Other engines ignore it. */
export interface ConnectOptions {
  /** SQLite: whether datetime columns hold text (`iso8601`, the default), or seconds or milliseconds since 1970. */
  readonly timestampFormat?: 'iso8601' | 'unixepoch' | 'unixepoch-ms';
  /** MySQL: whether `0000-00-00` is read as `null` (the default), or is read and written as that text (`keep`). */
  readonly zeroDates?: 'null' | 'keep';
}

/** What rowpipe's own adapters use of a database. */
export interface Store {
  /** Picks the reader and the saver, in `tableReader` and `tableSaver`. All else asks `capabilities`. */
  readonly model: 'tables' | 'documents';
  readonly capabilities: Capabilities;
  /** The address without its password, for messages. */
  readonly label: string;
  /** Only from `Database.scoped`. Its sessions keep to it; whatever goes around them must do that itself. */
  readonly scope?: Scope;
  /** Beside `scope`: the database without it. */
  readonly unscoped?: Database;
  /** The key under which `session` keeps its resource in a run that is not dry. */
  readonly sessionKey: unknown;
  /** The run's one session on this database. A step that takes it while opening works in lockstep. */
  session(context: RunContext): Promise<Session>;
  /** Runs `work` on a session outside any run, in a transaction of its own (or behind a savepoint in the user's). */
  withSession<T>(work: (session: Session) => Promise<T>): Promise<T>;
  /** Drops one of rowpipe's own tables, if it exists. */
  dropTable(name: string): Promise<void>;
}

/** Registered, so that one copy of rowpipe can use a database opened by another. */
export const STORE = Symbol.for('rowpipe.store');

export function isDatabase(value: unknown): value is Database {
  return typeof value === 'object' && value !== null && STORE in value;
}

/** The store behind a database. `owner` is the function that was given it, for the error if it is none. */
export function storeOf(database: Database, owner: string): Store {
  if (isDatabase(database)) return Reflect.get(database, STORE);
  throw invalidOption(owner, 'the database must come from connect()', 'Write: const db = await connect(url).');
}
