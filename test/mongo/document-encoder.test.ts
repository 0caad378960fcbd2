import { join } from 'node:path';
import { Decimal, from, pack, unpack } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { mongoReader } from '@rowpipe/readers/mongo';
import { ndjsonReader } from '@rowpipe/readers/ndjson';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { ndjsonSaver } from '@rowpipe/savers/ndjson';
import { Binary, BSONRegExp, Code, Decimal128, Double, Long, MaxKey, MinKey, ObjectId, Timestamp, UUID } from 'mongodb';
import { describe, expect } from 'vitest';
import { scratch } from '../support/files.ts';
import { collectRejects } from '../tables/collect-rejects.ts';
import { freshMongo, noticesOf, test } from './fresh-mongo.ts';

const HEX = '65a1b2c3d4e5f60718293a4b';
const EVERY_TYPE = {
  _id: new ObjectId(HEX),
  small: Long.fromInt(7),
  negative: Long.fromString('-9223372036854775807'),
  price: Decimal128.fromString('12345678901234567890.1234567800'),
  notNumber: Decimal128.fromString('NaN'),
  int: 3,
  double: 0.1,
  infinite: Number.NEGATIVE_INFINITY,
  at: new Date('2026-01-31T23:59:59.123Z'),
  ancient: new Date(-1e14),
  bytes: new Binary(Buffer.from([0, 255, 1])),
  custom: new Binary(Buffer.from([1, 2]), 128),
  uuid: new UUID('123e4567-e89b-42d3-a456-426614174000'),
  stamp: new Timestamp({ t: 5, i: 6 }),
  pattern: new BSONRegExp('^a', 'ix'),
  code: new Code('x'),
  ends: [new MinKey(), new MaxKey()],
  nested: { list: [{ id: new ObjectId(HEX), none: null }], text: '00412' },
};
const bytesOf = async (collection) =>
  (await collection.find({}, { raw: true }).toArray()).map((one) => Buffer.from(one).toString('hex'));

describe('types', () => {
  test('a Long is read as a bigint, a Decimal128 as a Decimal and plain binary as a Buffer', async () => {
    const { db, items } = await freshMongo();
    await items.insertOne(EVERY_TYPE);
    const [row] = await from(mongoReader(db, 'items')).toArray();
    expect(row).toStrictEqual({
      ...EVERY_TYPE,
      small: 7n,
      negative: -9223372036854775807n,
      price: new Decimal('12345678901234567890.1234567800'),
      bytes: Buffer.from([0, 255, 1]),
      custom: expect.objectContaining({ sub_type: 128 }),
      uuid: expect.any(UUID),
    });
    expect(pack(unpack(pack(row)))).toBe(pack(row));
    expect(unpack(pack(row))._id).toStrictEqual(new ObjectId(HEX));
  });

  test('every type survives a copy to another collection, and the way through NDJSON, byte for byte', async () => {
    const { db, raw, items } = await freshMongo();
    const file = join(scratch(), 'items.ndjson');
    await items.insertOne(EVERY_TYPE);
    await from(mongoReader(db, 'items')).to(mongoSaver(db, 'copied'));
    await from(mongoReader(db, 'items')).to(ndjsonSaver(file));
    await from(ndjsonReader(file)).to(mongoSaver(db, 'revived'));
    expect(await bytesOf(raw.collection('copied'))).toEqual(await bytesOf(items));
    expect(await bytesOf(raw.collection('revived'))).toEqual(await bytesOf(items));
    const again = await from(ndjsonReader(file)).to(mongoSaver(db, 'items', { mode: 'update' }));
    expect(again).toMatchObject({ unchanged: 1, updated: 0, inserted: 0 });
  });

  test('an object that only looks like a wrapper stays an object between two collections', async () => {
    const { db, raw, items } = await freshMongo();
    await items.insertOne({ _id: HEX, note: { $oid: HEX } });
    await from(mongoReader(db, 'items')).to(mongoSaver(db, 'copied'));
    expect(await raw.collection('copied').findOne()).toStrictEqual({ _id: HEX, note: { $oid: HEX } });
  });

  test('a value that BSON would wrap, round or drop is a reject that names its field', async () => {
    const { save, stored } = await freshMongo();
    const loop = {};
    Object.assign(loop, { loop });
    const bad = [
      { $numberLong: '9223372036854775808' },
      { $numberInt: '2147483648' },
      { $oid: 'nonsense' },
      { $date: '2026-02-30T00:00:00Z' },
      { $date: '2026-01-01T00:00:00.000001Z' },
      { $numberDecimal: '1'.repeat(35) },
      { $binary: { base64: '*', subType: '0' } },
      { $uuid: 'no' },
      { 'a\0b': 1 },
      { _bsontype: 'ObjectId' },
      'half \ud83d',
      new Date(Number.NaN),
      new Map([[1, 2]]),
      () => {},
      loop,
    ];
    const { run, rejects } = collectRejects();
    await save([...bad.map((value) => ({ value })), { value: 'good' }], {}, run);
    expect(rejects.map(({ field }) => field)).toEqual(bad.map(() => 'value'));
    expect(await stored()).toEqual([{ value: 'good' }]);
  });

  test('an integer past 64 bits becomes a Decimal128, and a number past 34 digits stays text with a notice', async () => {
    const { save, stored } = await freshMongo();
    const long = '1234567890123456789012345678.1234567891';
    const report = await save([{ unsigned: 2n ** 64n - 1n, long: new Decimal(long) }]);
    expect(await stored()).toStrictEqual([{ unsigned: Decimal128.fromString('18446744073709551615'), long }]);
    expect(noticesOf(report)).toContain('long: a number of more than 34 digits was stored as text');
  });

  test('a number or UUID fits a typed field if it fits such a column of a table', async () => {
    const { save, items } = await freshMongo();
    const fieldTypes = { ean: 'long', stock: 'int', weight: 'double', code: 'uuid' };
    const good = { ean: '4.006381333931E+12', stock: ' 7 ', weight: ' ', code: '0F8FAD5BD9CB469FA16570867728950E' };
    const bad = [{ ean: '4.00638E+12' }, { ean: 2 ** 60 }, { stock: '2147483648' }];
    const problems = [];
    await save([good, ...bad], { fieldTypes }, { maxErrors: 9, onReject: (one) => problems.push(...one.problems) });
    expect(problems.map(({ field, reasonCode }) => [field, reasonCode])).toEqual([
      ['ean', 'SHORTENED_NUMBER'],
      ['ean', 'NOT_AN_INTEGER'],
      ['stock', 'NOT_AN_INTEGER'],
    ]);
    const stored = await items.findOne({});
    expect(stored).toMatchObject({ ean: 4006381333931, stock: 7, weight: null });
    expect(String(stored.code)).toBe('0f8fad5b-d9cb-469f-a165-70867728950e');
  });

  test('text stays text unless fieldTypes or the validator gives the field a type', async () => {
    const { raw, save, items } = await freshMongo();
    const properties = { weight: { bsonType: ['double', 'null'] }, count: { bsonType: 'long' } };
    await raw.createCollection('items', { validator: { $jsonSchema: { properties } } });
    const fieldTypes = { _id: 'int', price: 'decimal', on: 'bool', day: 'date', refs: 'objectId', label: 'string' };
    const good = {
      _id: '1',
      zip: '00412',
      weight: 5,
      count: '12',
      price: '1.50',
      on: 'no',
      day: '2026-01-31',
      refs: [HEX],
      label: 123,
    };
    const bad = [{ _id: '1.5' }, { weight: '0.12345678901234567891' }, { day: '04/05/2021' }, { price: '12,5O' }];
    const { run, rejects } = collectRejects();
    await save([good, ...bad], { fieldTypes }, run);
    expect(rejects.map(({ field }) => field)).toEqual(['_id', 'weight', 'day', 'price']);
    expect(await items.findOne({}, { promoteValues: false })).toMatchObject({
      zip: '00412',
      weight: new Double(5),
      count: Long.fromInt(12),
      price: Decimal128.fromString('1.50'),
      on: false,
      day: new Date('2026-01-31T00:00:00Z'),
      refs: [new ObjectId(HEX)],
      label: '123',
    });
  });

  test('a declared field that the columns of the source lack is refused, so that nothing stays text unnoticed', async () => {
    const { save } = await freshMongo();
    const saving = save(csvReader(Buffer.from('ID,PRICE\n1,2\n')), { fieldTypes: { price: 'decimal' } });
    await expect(saving).rejects.toMatchObject({ code: 'COLUMN_MISMATCH', hint: 'Did you mean "PRICE"?' });
  });

  test('saving does not change the rows that it is given', async () => {
    const { save } = await freshMongo();
    const row = { id: 1, ref: { $oid: HEX } };
    await save([row]);
    expect(row).toStrictEqual({ id: 1, ref: { $oid: HEX } });
  });
});

describe('names and keys are data', () => {
  test('a key that looks like an operator matches only itself', async () => {
    const { save, items, stored } = await freshMongo();
    await items.insertOne({ key: 'a', part: 1, secret: 'kept' });
    const keys = [{ $gt: '' }, { $ne: null }, /a/, { $regularExpression: { pattern: '.', options: '' } }, '$key'];
    const rows = keys.map((key) => ({ key, part: 1, secret: 'lost' }));
    await save([{ key: 0, part: 0 }]);
    expect(await save(rows, { key: 'key', mode: 'update' })).toMatchObject({ inserted: 5, updated: 0 });
    expect(await save(rows, { key: ['key', 'part'], mode: 'update' })).toMatchObject({ inserted: 0, unchanged: 5 });
    expect(await save([rows[0]], { key: 'key', mode: 'prune', deleteWhere: { secret: { $ne: 1 } } })).toMatchObject({
      deleted: 0,
    });
    expect((await stored())[0]).toEqual({ key: 'a', part: 1, secret: 'kept' });
  });

  test('names with dots, a dollar sign or __proto__ are ordinary names, in keys and updates too', async () => {
    const { db, save } = await freshMongo();
    const row = (value) =>
      JSON.parse(
        `{"a.b":1,"$key":2,"a":{"b":9,"$in":${value}},"x.y":"$${value}","$set":${value},"__proto__":${value}}`,
      );
    const options = { key: ['a.b', '$key'], mode: 'sync' };
    await save([row(1), { 'a.b': 9, $key: 2 }], options);
    expect(await save([row(2)], options)).toMatchObject({ updated: 1, inserted: 0, deleted: 1 });
    expect(await save([{ 'a.b': 1, $key: 2, a: { $in: 3 } }, row(2)], options)).toMatchObject({ updated: 2 });
    const read = await from(mongoReader(db, 'items', { projection: { _id: 0 } })).toArray();
    expect(JSON.stringify(read)).toBe(JSON.stringify([row(2)]));
  });

  test('a number matches by value whatever its BSON type, and a list does not match by its items', async () => {
    const { save, items } = await freshMongo();
    await items.insertMany([
      { id: Long.fromInt(1) },
      { id: new Double(2) },
      { id: Decimal128.fromString('3.00') },
      { id: [4] },
    ]);
    const report = await save(
      [{ id: 1 }, { id: 2n }, { id: 3 }, { id: 4 }, { id: [4] }],
      { key: 'id' },
      { maxErrors: 1 },
    );
    expect(report).toMatchObject({ skipped: 3, inserted: 1, rejected: 1 });
  });

  test('text keys are refused where every stored key is a number, until fieldTypes says which is meant', async () => {
    const { save, items, stored } = await freshMongo();
    await items.insertMany([{ id: 1 }, { id: 2 }]);
    await expect(save([{ id: '1' }], { key: 'id', mode: 'prune' })).rejects.toMatchObject({ code: 'AMBIGUOUS_INPUT' });
    await save([{ id: '1' }], { key: 'id', mode: 'prune', fieldTypes: { id: 'int' } });
    expect(await stored()).toEqual([{ id: 1 }]);
  });

  test('an _id of 24 hex digits is an ObjectId where the stored ids are, and otherwise text with a notice', async () => {
    const { db, raw, save, items } = await freshMongo();
    await items.insertOne({ _id: new ObjectId(HEX), name: 'old' });
    expect(await save([{ _id: HEX, name: 'new' }], { mode: 'update' })).toMatchObject({ updated: 1 });
    const report = await from([{ _id: HEX }]).to(mongoSaver(db, 'empty'));
    expect(await raw.collection('empty').findOne()).toEqual({ _id: HEX });
    expect(noticesOf(report)).toContain("fieldTypes: { _id: 'objectId' }");
  });

  test('a row cannot change the _id of the document that its key matches', async () => {
    const { save, items } = await freshMongo();
    await items.insertOne({ _id: 1, sku: 'a', name: 'old' });
    const rows = [{ _id: 2, sku: 'a', name: 'new' }];
    await expect(save(rows, { key: 'sku', mode: 'update' })).rejects.toMatchObject({ field: '_id' });
    await save(rows, { key: 'sku', mode: 'update', preserve: '_id' });
    expect(await items.findOne()).toEqual({ _id: 1, sku: 'a', name: 'new' });
  });
});
