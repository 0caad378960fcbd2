import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { from } from '@rowpipe/core';
import { connectMongo } from '@rowpipe/databases/mongodb';
import { mongoReader } from '@rowpipe/readers/mongo';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { expect, onTestFinished } from 'vitest';
import { freshMongo, test } from './fresh-mongo.ts';

const rows = Array.from({ length: 6 }, (_, id) => ({ id }));

/** The database through a proxy that passes on the nth message with `marker` in it, and goes down before the answer. */
async function cutAt(url, marker, nth = 1) {
  const address = new URL(url);
  const { port, hostname } = address;
  const sockets = new Set();
  let seen = 0;
  const proxy = createServer((near) => {
    const far = connect(Number(port), hostname);
    for (const socket of [near, far]) socket.on('error', () => {});
    sockets.add(near.on('close', () => far.end()));
    far.pipe(near);
    near.on('data', (chunk) => {
      far.write(chunk);
      if (chunk.includes(marker) && ++seen === nth) cut();
    });
  });
  const cut = () => {
    proxy.close();
    for (const socket of sockets) socket.destroy();
  };
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  address.host = `127.0.0.1:${proxy.address().port}`;
  address.searchParams.set('serverSelectionTimeoutMS', '300');
  const db = await connectMongo(address.href);
  onTestFinished(() => db.close().finally(cut));
  return db;
}

test('a connection cut during a write outside a transaction is an unknown outcome', async () => {
  const { url } = await freshMongo();
  const db = await cutAt(url, '\x02insert\0', 2);
  const error = await from(rows)
    .to(mongoSaver(db, 'items'), { chunkSize: 2 })
    .catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'COMMIT_UNKNOWN', report: { status: 'unknown', inserted: 2 } });
});

test('a connection cut at the commit is an unknown outcome', async () => {
  const { url } = await freshMongo('replica set');
  const db = await cutAt(url, 'commitTransaction');
  const error = await from(rows)
    .to(mongoSaver(db, 'items'), { transaction: 'run' })
    .catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'COMMIT_UNKNOWN', report: { status: 'unknown', inserted: 0 } });
});

test('a connection cut while reading fails the run, so a sync deletes nothing', async () => {
  const { url, db, raw, items } = await freshMongo();
  await items.insertMany(rows.map(({ id }) => ({ _id: id })));
  await raw.collection('copy').insertOne({ _id: 5 });
  const source = from(mongoReader(await cutAt(url, 'getMore'), 'items'));
  await expect(source.to(mongoSaver(db, 'copy', { mode: 'sync' }), { batchSize: 2 })).rejects.toMatchObject({
    code: 'CONNECTION_FAILED',
  });
  expect(await raw.collection('copy').countDocuments({ _id: 5 })).toBe(1);
});

test('the staged collection of a run that lost its server stays while its lease lasts, and is cleared after', async () => {
  const { url, raw, save, items, stored, collections } = await freshMongo();
  await items.insertOne({ id: 'old' });
  const overwrite = from(rows).to(mongoSaver(await cutAt(url, '\x02aggregate\0'), 'items', { mode: 'overwrite' }));
  await expect(overwrite).rejects.toMatchObject({
    code: 'CONNECTION_FAILED',
    report: { status: 'failed', inserted: 0 },
  });
  await save([]);
  const [, lease, staged] = await collections();
  expect(staged).toBe(`${lease}_0`);
  await raw.collection(lease).updateOne({}, { $set: { renewed: new Date(0) } });
  await save([]);
  expect(await collections()).toEqual(['items']);
  expect(await stored()).toEqual([{ id: 'old' }]);
});

test.each(['overwrite', 'sync'])(
  '%s deletes nothing if its temporary collection was cleared under it',
  async (mode) => {
    const { raw, save, items, collections } = await freshMongo();
    await items.insertOne({ id: 0 });
    const onProgress = async () => {
      await raw.collection((await collections())[1]).updateOne({}, { $set: { renewed: new Date(0) } });
      await save([]);
    };
    await expect(save([{ id: 0 }], { mode, key: 'id' }, { onProgress })).rejects.toThrow('Nothing was deleted');
    expect(await items.countDocuments()).toBe(1);
    expect(await collections()).toEqual(['items']);
  },
);

test('a chunk that meets another transaction on a document is tried again', async () => {
  const { client, save, items, stored } = await freshMongo('replica set');
  await items.insertOne({ _id: 1, by: 'nobody' });
  const other = client.startSession();
  other.startTransaction();
  await items.updateOne({ _id: 1 }, { $set: { by: 'other' } }, { session: other });
  const ended = once(client, 'commandFailed').then(() => other.endSession());
  const report = await save([{ _id: 1, by: 'run' }], { mode: 'update' }, { transaction: 'chunk' });
  await ended;
  expect(report).toMatchObject({ updated: 1, notices: [{ message: 'a chunk was tried again after a deadlock' }] });
  expect(await stored()).toEqual([{ by: 'run' }]);
});
