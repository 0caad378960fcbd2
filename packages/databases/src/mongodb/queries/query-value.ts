import { Decimal, invalidOption, isPlainObject } from '@rowpipe/core';
import { bsonValueFor, type Driver } from '../connection/driver.ts';
import { exactDecimal, isLong } from '../values/exact-values.ts';
import { reviveWrapper } from '../values/revive-wrapper.ts';

/** A user's query with rowpipe's numbers and Extended JSON wrappers as BSON values. Its operators stay operators. */
export function queryValue(value: unknown, driver: Driver): unknown {
  // The driver takes it for null, or drops the condition, as the client is set.
  if (value === undefined)
    throw invalidOption('mongoReader', 'a value in the query is undefined; write null to match null');
  if (value instanceof Decimal || (typeof value === 'bigint' && !isLong(value))) {
    const decimal = exactDecimal(String(value), driver);
    if (!decimal) throw invalidOption('mongoReader', `${value} has more digits than MongoDB's 34`);
    return decimal;
  }
  if (Array.isArray(value)) return value.map((item) => queryValue(item, driver));
  if (!isPlainObject(value)) return bsonValueFor(driver, value);
  const entries = Object.entries(value).map(([name, item]) => [name, queryValue(item, driver)]);
  return reviveWrapper(value, Object.keys(value), driver) ?? Object.fromEntries(entries);
}
