import { Decimal, isPlainObject, type Row, setField } from '@rowpipe/core';
import type { Binary, Long } from 'mongodb';
import { bsonTypeOf } from '../connection/driver.ts';

/** A stored value as rows hold it. Lists and objects are copied. */
export function fromBson(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(fromBson);
  if (isPlainObject(value)) return rowOf(value);
  switch (bsonTypeOf(value)) {
    case 'Int32':
    case 'Double':
      return Number(value);
    case 'Long':
      return (value as Long).toBigInt();
    case 'Decimal128': {
      const text = String(value);
      return /\d/.test(text) ? new Decimal(text) : value;
    }
    case 'Binary':
      // A copy, since the driver's is a view that keeps the server's whole reply alive.
      return (value as Binary).sub_type === 0 ? Buffer.from((value as Binary).value()) : value;
    default:
      return value;
  }
}

/** A document as a row: all of it, or those of `fields` that it has. */
export function rowOf(document: Row, fields: readonly string[] = Object.keys(document)): Row {
  const row: Row = {};
  for (const field of fields) if (Object.hasOwn(document, field)) setField(row, field, fromBson(document[field]));
  return row;
}
