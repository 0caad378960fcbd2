import type { ClientSession, Collection, Db, Document } from 'mongodb';
import type { Driver } from './driver.ts';

/** An open database. */
export interface Link {
  readonly driver: Driver;
  readonly db: Db;
  /** The address without credentials. */
  readonly label: string;
  /** A replica set or a sharded cluster, as opposed to a standalone server. */
  readonly hasTransactions: boolean;
  /** Runs a reader's operations as of one moment, for as long as the server keeps that. */
  readonly snapshot?: Runner;
}

/** Runs one operation of the driver, in a transaction if there is one. */
export type Runner = <T>(operation: (session: ClientSession | undefined) => Promise<T>) => Promise<T>;

export const outsideTransaction: Runner = (operation) => operation(undefined);

/** Keeps every number in its BSON type, whatever the user's client is set to, so a document can be copied as it is. */
export const EXACT_VALUES = {
  promoteValues: false,
  promoteLongs: false,
  promoteBuffers: false,
  useBigInt64: false,
  bsonRegExp: true,
  raw: false,
} as const;

/** A collection whose reads see the latest writes, and whose writes are acknowledged, so that they can be counted. */
export function collectionOf<T extends Document = Document>({ db }: Link, name: string): Collection<T> {
  const acknowledged = db.writeConcern?.w === 0 ? { writeConcern: { w: 1 } } : {};
  return db.collection<T>(name, { readPreference: 'primary', checkKeys: false, ...acknowledged });
}
