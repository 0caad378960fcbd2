import { Decimal, from } from '@rowpipe/core';
import { mongoReader } from '@rowpipe/readers/mongo';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { Decimal128 } from 'mongodb';
import { expect } from 'vitest';
import { freshMongo, test } from './fresh-mongo.ts';

const documents = [1, 2, 3, 4].map((_id) => ({ _id, group: _id % 2, price: Decimal128.fromString(`${_id}.10`) }));

test('filters, sorts and projects, with a Decimal or Extended JSON in the filter', async () => {
  const { db, items } = await freshMongo();
  await items.insertMany(documents);
  const filter = { price: { $gt: new Decimal('1.1') }, _id: { $ne: { $numberLong: '3' } } };
  const rows = await from(mongoReader(db, 'items', { filter, sort: { _id: -1 }, projection: { _id: 1 } })).toArray();
  expect(rows).toEqual([{ _id: 4 }, { _id: 2 }]);
});

test('runs a pipeline after the filter and before the sort', async () => {
  const { db, items } = await freshMongo();
  await items.insertMany(documents);
  const pipeline = [{ $group: { _id: '$group', total: { $sum: '$price' } } }];
  const rows = await from(
    mongoReader(db, 'items', { filter: { _id: { $gt: 1 } }, pipeline, sort: { total: 1 } }),
  ).toArray();
  expect(rows).toEqual([
    { _id: 1, total: new Decimal('3.10') },
    { _id: 0, total: new Decimal('6.20') },
  ]);
});

test('loses and doubles no row when it pages over a field that is not unique', async () => {
  const { db, items } = await freshMongo();
  await items.insertMany(Array.from({ length: 50 }, (_, _id) => ({ _id, group: _id % 2 })));
  const rows = await from(mongoReader(db, 'items', { sort: { group: 1 } })).toArray({ batchSize: 7 });
  expect(rows.map(({ _id }) => _id).sort((a, b) => a - b)).toEqual([...Array(50).keys()]);
});

test('closes its cursor when the consumer breaks early', async () => {
  const { db, client, items } = await freshMongo();
  await items.insertMany(Array.from({ length: 20_000 }, (_, _id) => ({ _id })));
  const commands = [];
  client.on('commandStarted', ({ commandName }) => commands.push(commandName));
  for await (const _row of from(mongoReader(db, 'items'))) break;
  await expect.poll(() => commands, { timeout: 20_000 }).toContain('killCursors');
});

test('a collection that does not exist is an error that suggests the nearest, and an empty one is not', async () => {
  const { db, raw } = await freshMongo();
  await raw.createCollection('items');
  expect(await from(mongoReader(db, 'items')).toArray()).toEqual([]);
  await expect(from(mongoReader(db, 'itmes')).toArray()).rejects.toMatchObject({
    code: 'NOT_FOUND',
    hint: 'Did you mean "items"?',
  });
});

test('wrong options are refused at once, and a wrong query when it runs', async () => {
  const { db, items } = await freshMongo();
  await items.insertOne({});
  expect(() => mongoReader(db, 'items', { filtre: {} })).toThrow('Did you mean "filter"?');
  expect(() => mongoReader(db, 'items', { pipeline: [{ $out: 'other' }] })).toThrow('cannot have $out');
  expect(() => mongoSaver(db, 'items', { fieldTypes: { id: 'integer' } })).toThrow('fieldTypes.id must be one of');
  await expect(from(mongoReader(db, 'items', { filter: { $nonsense: 1 } })).toArray()).rejects.toMatchObject({
    code: 'DATABASE_ERROR',
  });
});

test('a condition that is undefined is refused, since a client that ignores it would read everything', async () => {
  const { db } = await freshMongo();
  await expect(from(mongoReader(db, 'items', { filter: { owner: undefined } })).toArray()).rejects.toMatchObject({
    code: 'INVALID_OPTION',
  });
});
