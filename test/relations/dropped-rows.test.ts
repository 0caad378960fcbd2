import { importer } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES } from '../support/databases.ts';
import { databaseWith, tableOf, valuesOf } from './shop.ts';

const csv = (...lines) => ({ source: Buffer.from(`${lines.join('\n')}\n`), maxErrors: 100 });
const TABLES = [
  'tags (ID, name varchar(9))',
  'items (ID, sku varchar(9) unique, qty integer, tags json, tag_id integer)',
  'parts (ID, item_id integer, name varchar(9), size integer)',
];
const items = importer('items').keyedBy('sku').mode('update').map('sku');

describe.each(ENGINES)('on %s', (engine) => {
  const integers = engine === 'mongodb' ? { fieldTypes: { qty: 'int' } } : {};

  test("under mode 'add' a rejected row adds nothing to the list of a later row with its key", async () => {
    const db = await databaseWith(engine, TABLES);
    const tags = { table: 'tags', match: 'name', pivot: false, mode: 'add', createIfMissing: true };
    const tagged = items.saveWith(integers).map('qty').relateMany('tags', tags);
    await tagged.run(db, csv('sku,qty,tags', 'A,oops,bad', 'A,1,good', 'A,oops,worse', 'A,1,more'));
    expect(await tagged.run(db, csv('sku,qty,tags', 'A,oops,bad', 'A,1,good'))).toMatchObject({ unchanged: 1 });
    const stored = await tableOf(db, 'tags').toArray();
    expect(stored.map(({ name }) => name)).toEqual(['good', 'more']);
    expect(await valuesOf(db, 'items', 'tags')).toEqual([stored.map(({ id, _id }) => id ?? _id)]);
  });

  test('no parent is created for a preserved column of a row that is stored already', async () => {
    const db = await databaseWith(engine, TABLES);
    const tag = { table: 'tags', match: 'name', as: 'tag_id', createIfMissing: true };
    const kept = items.saveWith({ preserve: 'tag_id' }).relate('tag', tag);
    await kept.run(db, csv('sku,tag', 'A,first', 'A,unused', 'A,shared', 'B,shared'));
    expect(await valuesOf(db, 'tags')).toEqual(['first', 'shared']);
  });

  test.each([
    [
      ['name'],
      [
        ['a', 1],
        ['b', 3],
        ['c', 4],
      ],
    ],
    [
      undefined,
      [
        ['a', 1],
        ['b', 2],
        ['b', 3],
        ['c', 4],
      ],
    ],
  ])("children under mode 'add' and the key %j keep the stored ones", async (key, expected) => {
    const db = await databaseWith(engine, TABLES);
    const built = items.children('parts', 'parts', { mode: 'add', key });
    const save = (...parts) =>
      built.run(db, { source: [{ sku: 'A', parts: parts.map(([name, size]) => ({ name, size })) }] });
    await save(['a', 1], ['b', 2]);
    expect(await save(['b', 3], ['c', 4])).toMatchObject({ updated: 1 });
    expect([await save(['c', 4]), await save()]).toMatchObject([{ unchanged: 1 }, { unchanged: 1 }]);
    const parts =
      engine === 'mongodb' ? (await valuesOf(db, 'items', 'parts'))[0] : await tableOf(db, 'parts').toArray();
    expect(parts.map(({ name, size }) => [name, size]).sort()).toEqual(expected);
  });
});

test.each([1, 2, 3, 1000])(
  'of two rows with one unique value the earlier wins, though it is held, in batches of %i',
  async (batchSize) => {
    const db = await databaseWith('sqlite', [
      'staff (ID, code varchar(9) unique, email varchar(9) unique, boss_id integer)',
    ]);
    const staff = importer('staff')
      .keyedBy('code')
      .mode('update')
      .relate('boss', { table: 'staff', match: 'code', as: 'boss_id' });
    const run = (...lines) => staff.run(db, { ...csv('code,email,boss', ...lines), batchSize });
    await run('p,,', 'a,x,p', 'b,x,', 'c,y,q', 'd,y,', 'q,,');
    expect(await valuesOf(db, 'staff', 'code')).toEqual(['a', 'c', 'p', 'q']);
    // The held row gives its value up. A parent goes before its child, even where they want the same value.
    expect(await run('r,,', 'a,z,r', 'e,x,', 'f,w,g', 'g,w,')).toMatchObject({ rejected: 1 });
    expect(await valuesOf(db, 'staff', 'code')).toEqual(['a', 'c', 'e', 'g', 'p', 'q', 'r']);
  },
);
