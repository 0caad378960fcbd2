import { addPackedType, isPlainObject, loadPackage } from '@rowpipe/core';
import type * as MongoDB from 'mongodb';

export type Driver = typeof MongoDB;

/** The kind of one of the driver's own values, such as `ObjectId`. */
export function bsonTypeOf(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null || isPlainObject(value)) return undefined;
  return (value as { _bsontype?: string })._bsontype;
}

/** Imports the driver, and lets its values be set aside on disk from then on. */
export async function loadDriver(): Promise<Driver> {
  const driver = await loadPackage('mongodb', () => import('mongodb'));
  const { EJSON } = driver.BSON;
  addPackedType({
    tag: 'bson',
    is: (value) => bsonTypeOf(value) !== undefined,
    pack: (value) => EJSON.stringify(value, { relaxed: false }),
    unpack: (text) => EJSON.parse(text, { relaxed: false }),
  });
  return driver;
}
