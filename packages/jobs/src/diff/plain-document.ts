import { Decimal, isPlainObject, isScalar, plainDecimal, type Row } from '@rowpipe/core';
import { plainForm } from '@rowpipe/text/json';

const numberOf = (text: unknown): unknown => {
  const plain = plainDecimal(String(text));
  return plain === undefined ? Number(text) : new Decimal(plain);
};

/** The wrappers of Extended JSON whose values other sources hold without one. */
const WRAPPERS = new Map<string, (inner: unknown) => unknown>([
  ['$oid', String],
  ...['$numberInt', '$numberLong', '$numberDouble', '$numberDecimal'].map((name) => [name, numberOf] as const),
  ['$date', (inner) => new Date(typeof inner === 'string' ? inner : Number(plainValue(inner)))],
  [
    '$binary',
    (inner) => {
      const bytes = Buffer.from(String(Object(inner).base64), 'base64');
      const isUuid = Number(Object(inner).subType) === 4 && bytes.length === 16;
      return isUuid ? bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-') : bytes;
    },
  ],
]);

function plainValue(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plainValue);
  if (!isPlainObject(value)) return isScalar(value) && Object(value)._bsontype ? plainForm(value as object) : value;
  const [name, other] = Object.keys(value);
  const unwrap = other === undefined ? WRAPPERS.get(name) : undefined;
  return unwrap ? unwrap(value[name]) : plainDocument(value);
}

/** A document without BSON's types and Extended JSON's wrappers, so that it can be compared with any copy of it. */
export const plainDocument = (row: Row): Row =>
  Object.fromEntries(Object.entries(row).map(([name, value]) => [name, plainValue(value)]));
