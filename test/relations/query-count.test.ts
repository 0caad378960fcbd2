import { MongoClient } from 'mongodb';
import {
  children,
  connect,
  embedChildren,
  from,
  relate,
  relateMany,
  tablesSaver,
  unrelate,
  unrelateMany,
} from 'rowpipe';
import { expect, onTestFinished, test } from 'vitest';
import { ENGINES, freshUrl } from '../support/databases.ts';
import { countStatements, databaseWith, SHOP, saverFor, tableOf, times } from './shop.ts';

const CATEGORY = { from: 'category', table: 'categories', match: 'name', as: 'category_id', createIfMissing: true };
const TAGS = { from: 'tags', table: 'tags', match: 'name', createIfMissing: true };
const OFFERS = { from: 'offers', table: 'offers' };

async function countedDatabase(engine) {
  if (engine !== 'mongodb') {
    const offers =
      'offers (ID, product_id integer, shop varchar(9), foreign key (product_id) references products (id))';
    const db = await databaseWith(engine, [...SHOP, offers]);
    return [db, countStatements(db)];
  }
  const client = new MongoClient(await freshUrl(engine), { monitorCommands: true });
  onTestFinished(() => client.close());
  const counter = { count: 0 };
  client.on('commandStarted', () => counter.count++);
  return [await connect(client), counter];
}

test.each(ENGINES)('on %s, queries grow with batches and not with rows', async (engine) => {
  const [db, counter] = await countedDatabase(engine);
  const counted = async (work) => {
    const before = counter.count;
    await work;
    return counter.count - before;
  };
  const measure = async (prefix, batches, batchSize) => {
    const rows = times(batches * batchSize, (index) => `${prefix}${index}`).map((name) => {
      return { ean: name, category: name, tags: [name, 'all'], offers: [{ shop: 'a' }, { shop: 'b' }] };
    });
    const saver = saverFor(db, 'products', { key: 'ean', onDuplicate: 'update' });
    const options = { batchSize, chunkSize: batchSize };
    const forward = from(rows).through(relate(db, CATEGORY), relateMany(db, TAGS), children(db, OFFERS));
    const counts = {
      first: await counted(forward.to(saver, options)),
      again: await counted(forward.to(saver, options)),
    };
    const stored = (await tableOf(db, 'products').toArray()).filter(({ ean }) => ean.startsWith(prefix));
    const steps = [
      unrelate(db, CATEGORY),
      unrelateMany(db, TAGS),
      ...(engine === 'mongodb' ? [] : [embedChildren(db, OFFERS)]),
    ];
    const back = await counted(
      from(stored)
        .through(...steps)
        .count({ batchSize }),
    );
    const feeds = ['tags', 'categories'].map((table) => ({
      table,
      key: 'name',
      row: ({ ean }) => ({ name: `fed ${ean}` }),
    }));
    return { ...counts, back, fed: await counted(from(rows).to(tablesSaver(db, feeds), options)) };
  };
  await measure('warm', 1, 20);
  const [base, longer, more] = [await measure('a', 2, 20), await measure('b', 2, 200), await measure('c', 6, 20)];
  for (const work of Object.keys(base)) {
    expect(longer[work], work).toBeLessThanOrEqual(base[work] + 8);
    expect(more[work], work).toBeGreaterThan(base[work]);
    expect(more[work], work).toBeLessThanOrEqual(base[work] * 4);
  }
});

test('keys that were found are not asked for again', async () => {
  const [db, counter] = await countedDatabase('sqlite');
  await db.query("insert into categories (name) values ('Tea')");
  const queries = async (length, cacheSize) => {
    const before = counter.count;
    const rows = times(length, () => ({ category: 'Tea' }));
    await from(rows)
      .through(relate(db, { ...CATEGORY, cacheSize }))
      .count({ batchSize: 1 });
    return counter.count - before;
  };
  expect(await queries(50)).toBe(await queries(1));
  expect(await queries(50, 0)).toBeGreaterThanOrEqual(50);
});

test('parents that the run has created are not asked for again', async () => {
  const queries = async (length) => {
    const [db, counter] = await countedDatabase('sqlite');
    const rows = times(length, () => ({ category: 'Tea', tags: 'green,loose' }));
    await from(rows)
      .through(relate(db, CATEGORY), relateMany(db, { ...TAGS, pivot: false }))
      .count({ batchSize: 1 });
    return counter.count;
  };
  expect(await queries(20)).toBe(await queries(1));
});
