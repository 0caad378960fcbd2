import { invalidOption, type RunContext } from '@rowpipe/core';
import { type Database, type Store, storeOf } from '../contracts/index.ts';
import type { Driver } from './connection.ts';
import type { SqlSession } from './session/sql-session.ts';

export interface SqlStore extends Store {
  readonly driver: Driver;
  session(context: RunContext): Promise<SqlSession>;
  withSession<T>(work: (session: SqlSession) => Promise<T>): Promise<T>;
}

export function sqlStoreOf(database: Database, owner: string): SqlStore {
  const store = storeOf(database, owner);
  if (store.model === 'tables') return store as SqlStore;
  throw invalidOption(owner, 'the database is not an SQL database', 'For MongoDB, use mongoReader and mongoSaver.');
}
