import { addPackedType, isPlainObject, loadPackage } from '@rowpipe/core';
import type * as MongoDB from 'mongodb';

export type Driver = typeof MongoDB;

/** Each major version of the driver refuses the values of the others, which it knows by this property. */
const VERSION = Symbol.for('@@mdb.bson.version');
const versionOf = (value: unknown): unknown => Object(value)[VERSION];

/** The drivers that this process has loaded, by the version of their values. */
const drivers = new Map<unknown, Driver>();

/** The kind of one of the driver's own values, such as `ObjectId`. */
export function bsonTypeOf(value: unknown): string | undefined {
  if (typeof value !== 'object' || value === null || isPlainObject(value)) return undefined;
  return (value as { _bsontype?: string })._bsontype;
}

/** The driver that has made a value. The program may have a copy of its own, which is then among Node's modules. */
export function driverOf(value: unknown): Driver | undefined {
  const version = versionOf(value);
  if (version === undefined || drivers.has(version)) return drivers.get(version);
  const { cache } = process.getBuiltinModule('node:module').createRequire(process.execPath);
  for (const [path, loaded] of Object.entries(cache)) {
    const driver = /mongodb[^\\/]*[\\/]lib[\\/]index\.js$/.test(path) && loaded?.exports;
    if (driver?.BSON && versionOf(driver.ObjectId.prototype) === version) drivers.set(version, driver);
  }
  return drivers.get(version);
}

/** A value of any version of the driver, as the same value of this one. */
export function bsonValueFor(driver: Driver, value: unknown): unknown {
  const maker = versionOf(value) !== versionOf(driver.ObjectId.prototype) && driverOf(value);
  if (!maker) return value;
  return driver.BSON.deserialize(maker.BSON.serialize({ value }), { promoteValues: false, bsonRegExp: true }).value;
}

/** Imports the driver, and lets its values be set aside on disk from then on. */
export async function loadDriver(): Promise<Driver> {
  const driver = await loadPackage('mongodb', () => import('mongodb'));
  drivers.set(versionOf(driver.ObjectId.prototype), driver);
  const { EJSON } = driver.BSON;
  addPackedType({
    tag: 'bson',
    is: (value) => bsonTypeOf(value) !== undefined,
    pack: (value) => EJSON.stringify(bsonValueFor(driver, value), { relaxed: false }),
    unpack: (text) => EJSON.parse(text, { relaxed: false }),
  });
  return driver;
}
