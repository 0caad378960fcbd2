import { embedChildren, from, lookup, sqlSaver } from 'rowpipe';
import { describe, expect } from 'vitest';
import { freshDatabase } from '../support/databases.ts';
import { freshMongo, test } from './fresh-mongo.ts';

describe.each(['run', 'chunk'] as const)("under the target's transaction: '%s'", (transaction) => {
  test('a standalone server answers lookups', async () => {
    const { db, items } = await freshMongo();
    await items.insertMany([{ sku: 'a', name: 'Tea' }]);
    const target = await freshDatabase('sqlite', 'create table lines (sku text, name text, found integer)');
    await from([{ _id: 'a' }])
      .through(
        lookup(db, { from: '_id', table: 'items', match: 'sku', take: 'name' }),
        embedChildren(db, { from: 'found', table: 'items', foreignKey: 'sku' }),
      )
      .map((row) => ({ sku: row._id, name: row.name, found: Object(row.found).length }))
      .to(sqlSaver(target, 'lines'), { transaction });
    expect(await target.query('select * from lines')).toEqual([{ sku: 'a', name: 'Tea', found: 1 }]);
  });
});
