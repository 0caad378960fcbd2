import { Decimal, JsonScalar } from '@rowpipe/core';
import { BSON } from 'mongodb';
import { expect, test } from 'vitest';
import { stringifyJson } from './index.ts';

const ID = '65a1b2c3d4e5f60718293a4b';
const UUID = '123e4567-e89b-12d3-a456-426614174000';

test.each([
  [-9007199254740993n, '-9007199254740993', '{"$numberLong":"-9007199254740993"}'],
  [2n ** 63n, '9223372036854775808', '{"$numberDecimal":"9223372036854775808"}'],
  [new Decimal('1.10'), '1.10', '{"$numberDecimal":"1.10"}'],
  [-0, '-0', '{"$numberDouble":"-0.0"}'],
  [new Date(1), '"1970-01-01T00:00:00.001Z"', '{"$date":"1970-01-01T00:00:00.001Z"}'],
  [new Date(-1), '"1969-12-31T23:59:59.999Z"', '{"$date":{"$numberLong":"-1"}}'],
  [Buffer.from([0, 255]), '"\\\\x00ff"', '{"$binary":{"base64":"AP8=","subType":"00"}}'],
  [new JsonScalar('a'), '"a"', '"a"'],
  [new JsonScalar(null), 'null', 'null'],
  [new BSON.ObjectId(ID), `"${ID}"`, `{"$oid":"${ID}"}`],
  [BSON.Long.fromString('-9007199254740993'), '-9007199254740993', '{"$numberLong":"-9007199254740993"}'],
  [new BSON.Decimal128('1.10'), '1.10', '{"$numberDecimal":"1.10"}'],
  [new BSON.Double(1), '1', '{"$numberDouble":"1.0"}'],
  [new BSON.UUID(UUID), `"${UUID}"`, '{"$binary":{"base64":"Ej5FZ+ibEtOkVkJmFBdAAA==","subType":"04"}}'],
  [{ _bsontype: 'Long', n: 1n }, '{"_bsontype":"Long","n":1}', '{"_bsontype":"Long","n":{"$numberLong":"1"}}'],
])('writes %o exactly, plain and extended', (value, plain, extended) => {
  expect(stringifyJson({ a: [value], absent: undefined })).toBe(`{"a":[${plain}]}`);
  expect(stringifyJson({ a: [value] }, { extended: true })).toBe(`{"a":[${extended}]}`);
});

test('writes Extended JSON that the driver reads back as the same BSON', () => {
  const grown = new BSON.Binary();
  grown.put(7);
  const document = {
    reference: new BSON.DBRef('things', new BSON.ObjectId(ID)),
    code: new BSON.Code('f()', { at: new Date(5) }),
    values: [new BSON.Timestamp({ t: 1, i: 2 }), new BSON.MinKey(), new BSON.BSONRegExp('a', 'x'), /a.b/gi, grown],
    numbers: [Number.NaN, Number.NEGATIVE_INFINITY, -0, 1.5, 5n, new BSON.Int32(5)],
  };
  const read = BSON.EJSON.parse(stringifyJson(document, { extended: true }), { relaxed: false });
  expect(BSON.serialize(read)).toEqual(BSON.serialize(document));
});

const loop = {};
Object.assign(loop, { left: loop, right: loop });

test.each([
  [Number.NaN, 'NaN is not a number that JSON can hold'],
  [Number.POSITIVE_INFINITY, 'Infinity is not a number'],
  [new BSON.Decimal128('NaN'), 'NaN is not a number'],
  [new Date(Number.NaN), 'is not a date'],
  [new Map([[1, 2]]), 'cannot be written'],
  [() => 1, 'cannot be written'],
  [loop, 'contains itself'],
])('refuses %o by its field, unless lenient', (value, reason) => {
  expect(() => stringifyJson({ a: { b: value } })).toThrow(new RegExp(`^a\\.b.*${reason}`));
  expect(JSON.parse(stringifyJson({ a: value, b: 1 }, { lenient: true }))).toEqual({ a: expect.anything(), b: 1 });
});
