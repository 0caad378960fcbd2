import { from } from '@rowpipe/core';
import { connectMongo } from '@rowpipe/databases/mongodb';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { MongoClient } from 'mongodb';
import { test as anyTest, onTestFinished } from 'vitest';
import { ENGINES, freshUrl } from '../support/databases.ts';

/** A test that needs MongoDB. The global set-up has said so if there is none, or has failed in CI. */
export const test = anyTest.runIf(ENGINES.includes('mongodb'));

export const SERVERS = ['standalone', 'replica set'] as const;

/** An empty database, through rowpipe (`db`) and through the driver (`raw`). */
export async function freshMongo(server: (typeof SERVERS)[number] = 'standalone') {
  const url = await freshUrl(server === 'standalone' ? 'mongodb' : 'mongodb-replica');
  const client = new MongoClient(url, { monitorCommands: true });
  const raw = client.db();
  onTestFinished(() => client.close());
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
