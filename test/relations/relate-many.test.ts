import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { csvReader, csvSaver, from, mapFields, relate, relateMany, sqlSaver, unrelateMany, validate } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { databaseWith, load, SHOP, saverFor, tableOf, times, valuesOf } from './shop.ts';

const TAGS = { from: 'tags', separator: '|', table: 'tags', match: 'name' };
const CREATING = { ...TAGS, createIfMissing: true };

const upsert = (db) => saverFor(db, 'products', { key: 'ean', onDuplicate: 'update' });
async function tagsOf(db) {
  const rows = await tableOf(db, 'products')
    .through(unrelateMany(db, { ...TAGS, separator: undefined }))
    .toArray();
  return Object.fromEntries(rows.map(({ ean, tags }) => [ean, tags.sort().join()]));
}
const tagged = (cells) => Object.entries(cells).map(([ean, tags]) => ({ ean, tags }));

describe.each(ENGINES)('relateMany on %s', (engine) => {
  test('links are replaced, and a row whose links alone changed counts as updated', async () => {
    const db = await databaseWith(engine);
    const run = (cells) => load(tagged(cells), [relateMany(db, CREATING)], upsert(db));
    expect(await run({ 1: ' a | b||a', 2: ['b', 'c'], 3: 'a', 4: 'c' })).toMatchObject({ inserted: 4 });
    expect(await run({ 1: 'a|b', 2: 'c|d', 3: null, 4: undefined })).toMatchObject({ unchanged: 2, updated: 2 });
    expect(await tagsOf(db)).toEqual({ 1: 'a,b', 2: 'c,d', 3: '', 4: 'c' });
  });

  test('a list in the row keeps its order, and another order is an update', async () => {
    const db = await databaseWith(engine, [SHOP[1], 'products (ID, ean varchar(13) not null unique, tags json)']);
    const run = (tags) => load(tagged({ 1: tags }), [relateMany(db, { ...CREATING, pivot: false })], upsert(db));
    await run('a|b');
    const [before] = await valuesOf(db, 'products', 'tags');
    expect(await run('a|b')).toMatchObject({ unchanged: 1 });
    expect(await run('b|a')).toMatchObject({ updated: 1 });
    expect(await valuesOf(db, 'products', 'tags')).toEqual([before.toReversed()]);
  });

  test("mode 'add' keeps the stored links", async () => {
    const db = await databaseWith(engine);
    const step = relateMany(db, { ...CREATING, mode: 'add', owner: 'products', key: 'ean' });
    await load(tagged({ 1: 'a', 2: 'a|b' }), [step], upsert(db));
    const rows = [...tagged({ 1: 'b', 2: 'b' }), ...tagged({ 1: 'c' })];
    expect(await load(rows, [step], upsert(db))).toMatchObject({ updated: 2, unchanged: 1 });
    expect(await tagsOf(db)).toEqual({ 1: 'a,b,c', 2: 'a,b' });
  });
});

test.each(SQL_ENGINES)('links reach their own rows while the saver lags behind the cache, on %s', async (engine) => {
  const db = await databaseWith(engine);
  const run = (rows) =>
    from(rows)
      .through(relateMany(db, CREATING))
      .to(upsert(db), { batchSize: 10, rejects: csvSaver(join(scratch(), 'rejects.csv')) });
  const rows = times(90, (index) => ({ ean: `${index}`, price: '1', tags: `t${index % 3}|t${index % 4}` }));
  await run(rows.filter((_, index) => index % 3 === 0).map((row, at) => (at % 2 ? { ...row, tags: 't0' } : row)));
  rows[41] = { ean: '41', price: 'x', tags: 't1' };
  rows[62] = { ean: '62', price: 'x', tags: 'unused' };
  rows[71] = { ean: '71', price: '1', tags: 'late' };
  expect(await run(rows)).toMatchObject({ inserted: 58, updated: 15, unchanged: 15, rejected: 2 });
  const saved = rows.filter(({ price }) => price !== 'x');
  const lists = saved.map(({ ean, tags }) => [ean, [...new Set(tags.split('|'))].sort().join()]);
  expect(await tagsOf(db)).toEqual(Object.fromEntries(lists));
  expect(await valuesOf(db, 'tags')).toEqual(['late', 't0', 't1', 't2', 't3']);
});

test.each(SQL_ENGINES)('a file of products is validated, mapped, related and saved on %s', async (engine) => {
  const db = await databaseWith(engine);
  await db.query("insert into tags (name) values ('hot'), ('green')");
  const [source, rejects] = ['products.csv', 'rejects.csv'].map((name) => join(scratch(), name));
  const good = times(200, (index) => `${4_000_000_000_000 + index},Tea ${index},1.50,Kind ${index % 3},hot|green`);
  const bad = ['123,Short,1,Unused,hot', '4100000000000,Odd,1,Unused,hot|blue'];
  writeFileSync(source, ['EAN,Title,Price,Category,Tags', ...bad, ...good].join('\n'));
  const run = () =>
    from(csvReader(source))
      .through(
        validate({ EAN: 'required|digits:13', Price: 'required|numeric|min:0' }),
        mapFields({ ean: 'EAN', name: ['Name', 'Title'], price: 'Price', category: 'Category', tags: 'Tags' }),
        relate(db, { from: 'category', table: 'categories', match: 'name', as: 'category_id', createIfMissing: true }),
        relateMany(db, { from: 'tags', separator: '|', table: 'tags', match: 'name', pivot: 'product_tags' }),
      )
      .to(sqlSaver(db, 'products', { key: 'ean', onDuplicate: 'update' }), {
        rejects: csvSaver(rejects),
        maxErrors: '1%',
      });
  expect(await run()).toMatchObject({ read: 202, inserted: 200, rejected: 2 });
  expect(await valuesOf(db, 'categories')).toEqual(['Kind 0', 'Kind 1', 'Kind 2']);
  expect(await tableOf(db, 'product_tags').count()).toBe(400);
  expect(readFileSync(rejects, 'utf8')).toContain('hot|blue,3,"Tags: ""blue"" matches no name in tags"');
  expect(await run()).toMatchObject({ unchanged: 200, rejected: 2 });
});

describe('relateMany', () => {
  test('every unknown item is named, and a rejected or skipped row leaves no tag and no link', async () => {
    const db = await databaseWith('sqlite');
    expect((await load(tagged({ 1: 'x|y' }), [relateMany(db, TAGS)], upsert(db))).errors).toEqual([
      [1, 'tags: x matches no name in tags; tags: y matches no name in tags'],
    ]);
    const rows = [
      { ean: '1', tags: 'a' },
      { ean: '1', tags: 'b' },
      { ean: '2', tags: 'a|c', price: -1 },
      { ean: '3', tags: 'd' },
    ];
    await load(rows, [relateMany(db, CREATING)], sqlSaver(db, 'products', { key: 'ean' }));
    expect(await valuesOf(db, 'tags')).toEqual(['a', 'd']);
    expect(await tagsOf(db)).toEqual({ 1: 'a', 3: 'd' });
  });

  test("ifMissing: 'null' leaves the item out", async () => {
    const db = await databaseWith('sqlite');
    await db.query("insert into tags (name) values ('a')");
    const step = relateMany(db, { ...TAGS, ifMissing: 'null' });
    expect(
      await from([{ tags: 'x|a' }])
        .through(step)
        .toArray(),
    ).toEqual([{ tags: [1] }]);
  });

  test.each([
    [{ separator: ';' }, { tags: 'a;b' }],
    [{ separator: undefined }, { tags: ['a', 'b'] }],
    [{ numbered: true }, { tags1: 'a', tags2: 'b' }],
    [{ numbered: 3 }, { tags1: 'a', tags2: 'b', tags3: null }],
    [
      { from: ['main', 'other'], as: 'tags' },
      { main: 'a', other: 'b' },
    ],
    [{ columns: true }, { tags: [{ name: 'a' }, { name: 'b' }] }],
  ])('with %j the items go in and come back as %j', async ({ columns, ...options }, fields) => {
    const db = await databaseWith('sqlite');
    const relation = { ...CREATING, separator: undefined, ...options };
    await from([{ ean: '1', ...fields }])
      .through(relateMany(db, relation))
      .to(upsert(db));
    expect(await tagsOf(db)).toEqual({ 1: 'a,b' });
    const row = await tableOf(db, 'products')
      .through(unrelateMany(db, { ...relation, columns }))
      .first();
    expect(row).toEqual({ id: 1, ean: '1', name: null, price: null, category_id: null, ...fields });
  });

  test('without a separator, text is a JSON list or is split at commas', async () => {
    const db = await databaseWith('sqlite');
    await load(
      tagged({ 1: '["a,b"]', 2: '[c], d' }),
      [relateMany(db, { ...CREATING, separator: undefined })],
      upsert(db),
    );
    expect(await valuesOf(db, 'tags')).toEqual(['[c]', 'a,b', 'd']);
  });

  test('links that a cell or the numbered fields could not give back are a reject', async () => {
    const db = await databaseWith('sqlite');
    await load(tagged({ 1: 'a;b|c' }), [relateMany(db, CREATING)], upsert(db));
    const back = (options) =>
      tableOf(db, 'products')
        .through(unrelateMany(db, { ...TAGS, ...options }))
        .toArray();
    await expect(back({ separator: ';' })).rejects.toThrow('tags: "a;b" contains the separator ";"');
    await expect(back({ numbered: 1 })).rejects.toThrow('has 2 items, and there are fields for 1');
  });

  test('a pivot without foreign keys is read by its names, and two candidates ask for the option', async () => {
    const loose = await databaseWith('sqlite', [...SHOP.slice(0, 3), 'links (tag_id integer, product_id integer)']);
    await load(tagged({ 1: 'a|b' }), [relateMany(loose, { ...CREATING, pivot: 'links' })], upsert(loose));
    expect(await loose.query('select * from links')).toEqual([1, 2].map((tag_id) => ({ tag_id, product_id: 1 })));
    const twice = await databaseWith('sqlite', [...SHOP, SHOP[3].replace('product_tags', 'old_tags')]);
    await expect(load(tagged({ 1: 'a' }), [relateMany(twice, TAGS)], upsert(twice))).rejects.toThrow('Set pivot');
  });
});
