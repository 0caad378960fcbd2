import { from } from '@rowpipe/core';
import { RowError, storeOf } from '@rowpipe/databases/contracts';
import { connectMongo, isMongoHandle } from '@rowpipe/databases/mongodb';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { Double, MongoClient, ObjectId } from 'mongodb';
import { describe, expect, onTestFinished } from 'vitest';
import { freshMongo, SERVERS, test } from './fresh-mongo.ts';

const withSession = (db, work) => storeOf(db, 'test').withSession(work);

describe.each(SERVERS)('a session on a %s', (server) => {
  test('describes, inserts, finds, updates and removes', async () => {
    const { db, items } = await freshMongo(server);
    await items.createIndexes([
      { key: { a: 1, b: 1 }, unique: true },
      { key: { c: 1 }, unique: true, sparse: true },
    ]);
    await withSession(db, async (session) => {
      expect((await session.describe('items')).uniqueKeys).toEqual([['_id'], ['a', 'b']]);
      const ids = await session.insert(
        'items',
        [
          { a: 1, b: 2 },
          { a: 1, b: 1 },
          { a: 2n, b: 1 },
        ],
        ['_id'],
      );
      expect(ids).toEqual(Array(3).fill({ _id: expect.any(ObjectId) }));
      const found = await session.find('items', ['a'], [[1], [null], [2], [{ $gt: 0 }]], {
        columns: ['b'],
        orderBy: ['b'],
      });
      expect(found).toEqual([[{ b: 1 }, { b: 2 }], [], [{ b: 1 }], []]);
      expect(
        await session.update(
          'items',
          ['a', 'b'],
          [
            { a: 1, b: 1 },
            { a: 2, b: 1, c: 'x' },
            { a: 9, b: 9, c: 'y' },
          ],
        ),
      ).toEqual([1]);
      expect(await session.remove('items', ['a'], [[1], [1], [7]])).toBe(2);
      expect(await session.tableNames()).toEqual(['items']);
    });
    expect(await items.find().toArray()).toMatchObject([{ a: 2, b: 1, c: 'x' }]);
  });

  test('an attempt that is refused names the row, is undone exactly, and leaves the session usable', async () => {
    const { db, items } = await freshMongo(server);
    await items.insertMany([
      { _id: 1, weight: new Double(5) },
      { _id: 2, weight: new Double(6) },
    ]);
    await withSession(db, async (session) => {
      const attempt = session.attempt(async () => {
        await session.update('items', ['_id'], [{ _id: 1, weight: 7, added: true }]);
        await session.remove('items', ['_id'], [[2]]);
        await session.insert('items', [{ _id: 3 }, { _id: 1 }, { _id: 4 }]);
      });
      const error = await attempt.catch((thrown) => thrown);
      expect(error).toBeInstanceOf(RowError);
      expect(error.index).toBe(1);
      await session.insert('items', [{ _id: 5 }]);
    });
    const documents = await items.find({}, { sort: { _id: 1 } }).toArray();
    expect(documents).toEqual([{ _id: 1, weight: 5 }, { _id: 2, weight: 6 }, { _id: 5 }]);
    expect(await items.countDocuments({ weight: { $type: 'double' } })).toBe(2);
  });

  test('the lock lets only one of several sessions create a missing document, and leaves no collection', async () => {
    const { db, raw, items, collections } = await freshMongo(server);
    await raw.createCollection('items');
    const createOnce = async (session) => {
      await session.find('items', ['name'], [['a']]);
      await session.lock('items');
      const [found] = await session.find('items', ['name'], [['a']]);
      if (found.length === 0) await session.insert('items', [{ name: 'a' }]);
    };
    await Promise.all([1, 2, 3].map(() => withSession(db, createOnce)));
    expect(await items.countDocuments()).toBe(1);
    expect(await collections()).toEqual(['items']);
  });
});

describe('connecting', () => {
  test("takes the user's client or Db whatever its settings, and leaves it open", async () => {
    const { url } = await freshMongo();
    const client = new MongoClient(url, { promoteValues: false, writeConcern: { w: 0 } });
    onTestFinished(() => client.close());
    expect([client, client.db(), client.startSession(), {}, url].map(isMongoHandle)).toEqual([
      true,
      true,
      true,
      false,
      false,
    ]);
    const db = await connectMongo(client.db());
    const report = await from([{ _id: 1 }, { _id: 1 }]).to(mongoSaver(db, 'items'), { maxErrors: 1 });
    expect(report).toMatchObject({ inserted: 1, rejected: 1 });
    await db.close();
    expect(await client.db().collection('items').find().toArray()).toHaveLength(1);
  });

  test("joins the user's transaction, which a rejected row does not end and the user decides", async () => {
    const { client, raw, items } = await freshMongo('replica set');
    await raw.createCollection('items');
    const session = client.startSession();
    await expect(connectMongo(session)).rejects.toThrow('must be in a transaction');
    session.startTransaction();
    await items.insertOne({ _id: 1 }, { session });
    const saver = mongoSaver(await connectMongo(session), 'items');
    expect(await from([{ _id: 1 }, { _id: 2 }]).to(saver, { maxErrors: 1 })).toMatchObject({
      inserted: 1,
      rejected: 1,
    });
    expect(await items.countDocuments()).toBe(0);
    await session.commitTransaction();
    expect(await items.countDocuments()).toBe(2);
    await expect(from([{ _id: 3 }]).to(saver)).rejects.toThrow('has ended');
    await session.endSession();
  });

  test('a wrong password or URL fails without showing the password', async () => {
    const { url } = await freshMongo();
    const refused = await connectMongo(url.replace('://', '://nobody:hunter2@')).catch((error) => error);
    const malformed = await connectMongo('mongodb://nobody:hunter2/x@').catch((error) => error);
    expect([refused.code, malformed.code]).toEqual(['CONNECTION_FAILED', 'INVALID_OPTION']);
    expect(refused.message + malformed.message).not.toContain('hunter2');
  });
});
