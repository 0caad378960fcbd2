import { invalidOption } from '@rowpipe/core';
import { type Database, storeOf } from '../../contracts/index.ts';
import type { MongoStore } from './mongo-store.ts';

/** The store behind a MongoDB database. `owner` is the function that was given it. */
export function mongoStoreOf(database: Database, owner: string): MongoStore {
  const store = storeOf(database, owner);
  if (store.model === 'documents') return store as MongoStore;
  throw invalidOption(owner, `${store.label} is not a MongoDB database`, `Use ${owner.replace('mongo', 'sql')}.`);
}
