import { randomUUID } from 'node:crypto';
import { from } from '@rowpipe/core';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { connectMongo } from '@rowpipe/stores/mongodb';
import { MongoClient } from 'mongodb';
import { onTestFinished } from 'vitest';

export const SERVERS = ['standalone', 'replica set'] as const;

/** An empty database, through rowpipe (`db`) and through the driver (`raw`). */
export async function freshMongo(server: (typeof SERVERS)[number] = 'standalone') {
  const address = new URL(
    process.env[server === 'standalone' ? 'ROWPIPE_TEST_MONGO_URL' : 'ROWPIPE_TEST_MONGO_REPLICA_URL'],
  );
  address.pathname = `/rowpipe_${randomUUID().slice(0, 8)}`;
  const url = address.href;
  const client = new MongoClient(url, { monitorCommands: true });
  const raw = client.db();
  onTestFinished(async () => {
    await raw.dropDatabase();
    await client.close();
  });
  const db = await connectMongo(client);
  const items = raw.collection('items');
  return {
    url,
    client,
    raw,
    db,
    items,
    save: (rows, options = {}, run = {}) => from(rows).to(mongoSaver(db, 'items', options), run),
    /** The documents of `items` without their ids, in the order in which they were inserted. */
    stored: () => items.find({}, { projection: { _id: 0 } }).toArray(),
    collections: async () => (await raw.listCollections().toArray()).map(({ name }) => name).sort(),
  };
}

export const noticesOf = (report) => report.notices.map(({ message }) => message).join('\n');
