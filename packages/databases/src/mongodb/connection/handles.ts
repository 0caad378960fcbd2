import type { ClientSession, Db, MongoClient } from 'mongodb';

const has = (value: unknown, ...methods: string[]): boolean =>
  methods.every((name) => typeof Object(value)[name] === 'function');
export const isClient = (value: unknown): value is MongoClient => has(value, 'db', 'startSession');
export const isDb = (value: unknown): value is Db => has(value, 'collection', 'listCollections', 'command');
export const isSession = (value: unknown): value is ClientSession =>
  has(value, 'inTransaction', 'commitTransaction', 'endSession');

/** Whether a value is the MongoDB driver's `MongoClient`, `Db` or `ClientSession`. Does not load the driver. */
export function isMongoHandle(value: unknown): boolean {
  return isClient(value) || isDb(value) || isSession(value);
}
