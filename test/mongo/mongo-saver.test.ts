import { from } from '@rowpipe/core';
import { mongoReader } from '@rowpipe/readers/mongo';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { collectRejects } from '../tables/collect-rejects.ts';
import { freshMongo, noticesOf, test } from './fresh-mongo.ts';

const WAYS = [
  ['without a transaction', 'standalone', {}],
  ['in a dry run', 'standalone', { dryRun: true }],
  ['in a transaction', 'replica set', { transaction: 'run' }],
];

describe.each(WAYS)('%s', (_name, server, way) => {
  test('each kind of index refuses its own rows', async () => {
    const { save, items, collections } = await freshMongo(server);
    await items.createIndexes([
      { key: { tags: 1 }, unique: true, sparse: true },
      { key: { 'owner.id': 1, slot: 1 }, unique: true, partialFilterExpression: { live: true } },
      { key: { name: 1 }, unique: true, sparse: true, collation: { locale: 'en', strength: 1 } },
      { key: { place: '2dsphere' } },
    ]);
    await items.insertMany([{ _id: 1, tags: ['a', 'b'] }, { owner: { id: 1 }, live: true }, { name: 'Café' }]);
    const rows = [
      { _id: 1 },
      { tags: ['c', 'b'] },
      { owner: [{ id: 2 }, { id: 1 }], live: true },
      { name: 'cafe' },
      { place: { type: 'Point', coordinates: [500, 500] } },
      { _id: { $gt: 1 } },
      { owner: { id: 1 }, tags: 'c' },
      { tags: ['c'] },
    ];
    const { run, rejects } = collectRejects(way);
    expect(await save(rows, {}, run)).toMatchObject({ inserted: 1 });
    expect(rejects.map(({ record }) => record)).toEqual([1, 2, 3, 4, 5, 6, 8]);
    expect(rejects[3]).toMatchObject({ field: 'name', reason: 'is stored already (unique index name_1)' });
    expect(await items.countDocuments()).toBe(way.dryRun ? 3 : 4);
    expect(await collections()).toEqual(['items']);
  });

  test('the validator names the field, and judges documents that are older than it as the server would', async () => {
    const { raw, save, items } = await freshMongo(server);
    await items.insertMany([
      { _id: 1, stock: -1 },
      { _id: 2, stock: -1 },
    ]);
    const $jsonSchema = { required: ['stock'], properties: { stock: { minimum: 0 } } };
    await raw.command({ collMod: 'items', validator: { $jsonSchema } });
    const { run, rejects } = collectRejects(way);
    const report = await save([{ _id: 1, stock: 5 }, { _id: 2, name: 'b' }, { _id: 3 }], { mode: 'update' }, run);
    expect(report.updated).toBe(1);
    expect(rejects).toEqual([
      {
        record: 2,
        code: 'CONSTRAINT_VIOLATION',
        field: 'stock',
        reason: "fails the collection's validator (minimum: 0)",
      },
      { record: 3, code: 'CONSTRAINT_VIOLATION', field: 'stock', reason: "is required by the collection's validator" },
    ]);
  });

  test('a document over 16 MB is a reject, also where an update would make it so', async () => {
    const { save } = await freshMongo(server);
    const half = 'x'.repeat(8_400_000);
    const { run, rejects } = collectRejects(way);
    const rows = [{ _id: 1, a: half, b: half }, { _id: 2, a: half }, { _id: 2, b: half }, { _id: 3 }];
    expect(await save(rows, { mode: 'update' }, run)).toMatchObject({ inserted: 2 });
    expect(rejects.map(({ record, code }) => [record, code])).toEqual([
      [1, 'LIMIT_EXCEEDED'],
      [3, 'LIMIT_EXCEEDED'],
    ]);
  });

  test("the collection's collation decides which keys match, within the source too", async () => {
    const { raw, save, items } = await freshMongo(server);
    await raw.createCollection('items', { collation: { locale: 'en', strength: 1 } });
    await items.insertMany([{ name: 'Café' }, { name: 'Tea' }, { name: 'TEA' }]);
    const { run, rejects } = collectRejects(way);
    const rows = ['cafe', 'tea', 'Juice', 'JUICE'].map((name, n) => ({ name, n }));
    expect(await save(rows, { key: 'name', mode: 'update' }, run)).toMatchObject({ updated: 2, inserted: 1 });
    expect(rejects).toMatchObject([{ record: 2, code: 'DUPLICATE_KEY' }]);
  });
});

test('keys that together pass the size of a command are looked up in parts', async () => {
  const { save } = await freshMongo();
  const rows = Array.from({ length: 170 }, (_, n) => ({ key: String(n).padEnd(100_000, 'x') }));
  expect(await save(rows, { key: 'key', updateOnly: true })).toMatchObject({ skipped: 170 });
});

test('commands grow with batches, not rows', async () => {
  const { save, client, items } = await freshMongo();
  await items.createIndexes([
    { key: { id: 1 }, unique: true },
    { key: { email: 1 }, unique: true },
  ]);
  await items.insertMany(Array.from({ length: 500 }, (_, n) => ({ id: n * 2, email: `old${n}` })));
  let commands = 0;
  client.on('commandStarted', () => commands++);
  const rows = Array.from({ length: 1000 }, (_, id) => ({ id, email: id % 100 === 99 ? 'new0' : `new${id}` }));
  const report = await save(rows, { key: 'id', mode: 'update' }, collectRejects().run);
  expect(report).toMatchObject({ updated: 500, inserted: 490, rejected: 10 });
  expect(commands).toBeLessThan(15);
});

test('a new collection gets a unique index on the key, by which two runs at once store each key once', async () => {
  const { save, items } = await freshMongo();
  const rows = Array.from({ length: 300 }, (_, id) => ({ id }));
  const reports = await Promise.all([1, 2].map(() => save(rows, { key: 'id' }, { chunkSize: 100 })));
  expect(reports[0].inserted + reports[1].inserted).toBe(300);
  expect(reports[0].skipped + reports[1].skipped).toBe(300);
  expect(await items.countDocuments()).toBe(300);
});

test('says that nothing is undone by default, and that a key has no index', async () => {
  const { save, items } = await freshMongo();
  await items.insertOne({ id: 1 });
  const notices = noticesOf(await save([{ id: 1 }], { key: 'id' }));
  expect(notices).toContain('a failed run keeps them');
  expect(notices).toContain('items has no index on id');
});

test('a standalone server refuses what needs a transaction, and says why', async () => {
  const { db, save, collections } = await freshMongo();
  for (const transaction of ['run', 'chunk']) {
    await expect(save([{ id: 1 }], {}, { transaction })).rejects.toThrow(
      `transaction: '${transaction}' needs a replica set`,
    );
  }
  await expect(db.transaction(async () => {})).rejects.toThrow('needs a replica set');
  expect(await collections()).toEqual([]);
});

test('a view is refused, and a time series takes a plain append', async () => {
  const { db, raw } = await freshMongo();
  await raw.createCollection('view', { viewOn: 'items', pipeline: [] });
  await raw.createCollection('series', { timeseries: { timeField: 'at' } });
  const rows = from([{ at: new Date(0) }, { at: 'never' }]);
  await expect(rows.to(mongoSaver(db, 'view'))).rejects.toThrow('view is a view');
  await expect(rows.to(mongoSaver(db, 'series', { mode: 'overwrite' }))).rejects.toThrow('only a plain append');
  expect(await rows.to(mongoSaver(db, 'series'), { maxErrors: 1 })).toMatchObject({ inserted: 1, rejected: 1 });
});

describe('overwrite', () => {
  test('keeps the indexes and options, and shows the old documents until it ends', async () => {
    const { raw, save, items, stored, collections } = await freshMongo();
    await raw.createCollection('items', {
      validator: { id: { $gt: 0 } },
      collation: { locale: 'de' },
      validationLevel: 'moderate',
    });
    await items.createIndexes([
      { key: { id: 1 }, unique: true, collation: { locale: 'simple' } },
      { key: { name: 1, id: -1 } },
      { key: { at: 1 }, expireAfterSeconds: 60 },
      { key: { note: 'text' }, collation: { locale: 'simple' } },
    ]);
    await items.insertOne({ id: 1 });
    const definition = async () => [await items.options(), await items.indexes()];
    const before = await definition();
    const seen = [];
    await save([{ id: 2 }], { mode: 'overwrite', afterSave: async () => seen.push(await stored()) });
    expect(seen).toEqual([[{ id: 1 }]]);
    expect(await stored()).toEqual([{ id: 2 }]);
    expect(await definition()).toEqual(before);
    expect(await collections()).toEqual(['items']);
  });

  test('with deleteWhere leaves alone what another client writes meanwhile', async () => {
    const { save, items, stored } = await freshMongo();
    await items.insertMany([{ shop: 'a', id: 1 }]);
    const afterSave = () => items.insertOne({ shop: 'b', id: 2 });
    await save([{ shop: 'a', id: 3 }], { mode: 'overwrite', deleteWhere: { shop: 'a' }, afterSave });
    expect(await stored()).toEqual([
      { shop: 'b', id: 2 },
      { shop: 'a', id: 3 },
    ]);
  });

  test('with a scope changes nothing if it fails on a replica set, and says that it may on a standalone server', async () => {
    const overwrite = (db, options) =>
      from([{ id: 2 }]).to(mongoSaver(db.scoped({ shop: 'a' }), 'items', { mode: 'overwrite', ...options }));
    const { db, items, stored } = await freshMongo('replica set');
    await items.createIndex({ id: 1 }, { unique: true });
    await items.insertOne({ shop: 'a', id: 1 });
    const afterSave = () => items.insertOne({ shop: 'b', id: 2 });
    await expect(overwrite(db, { afterSave })).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
    await items.deleteOne({ shop: 'b' });
    expect(await stored()).toEqual([{ shop: 'a', id: 1 }]);
    expect(await overwrite(db)).toMatchObject({ inserted: 1, deleted: 1, notices: [] });
    expect(await stored()).toEqual([{ shop: 'a', id: 2 }]);
    expect((await overwrite((await freshMongo()).db)).notices).toMatchObject([{ code: 'NO_TRANSACTION' }]);
  });

  test('with deleteWhere goes on without its transaction if the server gives that up', async () => {
    const { client, save, items, stored } = await freshMongo('replica set');
    await items.insertOne({ shop: 'a', id: 1 });
    const session = client.startSession();
    session.startTransaction();
    await items.updateOne({ id: 1 }, { $set: { busy: true } }, { session });
    client.once('commandFailed', () => session.endSession());
    const report = await save([{ shop: 'a', id: 2 }], { mode: 'overwrite', deleteWhere: { shop: 'a' } });
    expect(report.notices).toMatchObject([{ code: 'NO_TRANSACTION', facts: { available: true } }]);
    expect(await stored()).toEqual([{ shop: 'a', id: 2 }]);
  });
});

test('softDelete marks with true where the stored marks are booleans', async () => {
  const { save, items, stored } = await freshMongo();
  await items.insertMany([
    { id: 1, gone: true },
    { id: 2, gone: false },
  ]);
  await save([{ id: 1 }], { key: 'id', mode: 'sync', softDelete: 'gone' });
  expect(await stored()).toEqual([
    { id: 1, gone: false },
    { id: 2, gone: true },
  ]);
});

test('a dry run whose rejects go to the same database writes only those', async () => {
  const { db, raw, save, stored } = await freshMongo();
  await save([{ id: 1 }, { id: null }], { key: 'id' }, { dryRun: true, rejects: mongoSaver(db, 'rejects') });
  expect(await stored()).toEqual([]);
  expect(await raw.collection('rejects').countDocuments()).toBe(1);
});

test('a shared transaction cannot commit if a failed run in it could not be undone', async () => {
  const { db, raw, items, stored } = await freshMongo('replica set');
  await items.insertOne({ _id: 1, stock: -1 });
  await raw.command({ collMod: 'items', validator: { stock: { $gte: 0 } } });
  const rows = from([{ _id: 1, stock: 1 }, { _id: 2 }]);
  const shared = db.transaction((inside) =>
    Promise.allSettled([rows.to(mongoSaver(inside, 'items', { mode: 'update' }))]),
  );
  await expect(shared).rejects.toMatchObject({ code: 'DATABASE_ERROR' });
  expect(await stored()).toEqual([{ stock: -1 }]);
});

test('a shared transaction reads what it has written, while it writes to the same database', async () => {
  const { db, raw } = await freshMongo('replica set');
  await db.transaction(async (shared) => {
    await from(Array.from({ length: 500 }, (_, id) => ({ id }))).to(mongoSaver(shared, 'items'));
    await from(mongoReader(shared, 'items')).to(mongoSaver(shared, 'copy'), { batchSize: 50 });
  });
  expect(await raw.collection('copy').countDocuments()).toBe(500);
});

test('a time without a zone is the same date under any TZ', async () => {
  const { save, stored } = await freshMongo();
  vi.stubEnv('TZ', 'Asia/Tokyo');
  onTestFinished(() => void vi.unstubAllEnvs());
  const time = '2026-01-31T00:30:00';
  await save([{ text: time, date: time }], { fieldTypes: { date: 'date' } });
  expect(await stored()).toEqual([{ text: time, date: new Date(`${time}Z`) }]);
});
