import { convert, exporter, importer, localDisk } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { databaseWith, folderWith } from './support.ts';

const CATEGORY = { table: 'categories', match: 'name', as: 'category_id' };
const TAGS = { table: 'tags', match: 'name', as: 'tags' };

async function stocked(engine = 'sqlite') {
  const db = await databaseWith(engine);
  const source = [
    { ean: '1', name: 'Tea', price: 3, category: 'Drinks', tags: ['hot', 'loose'] },
    { ean: '2', name: 'Cup', price: 8, category: null, tags: [] },
    { ean: '3', name: null, price: 5, category: 'Drinks', tags: ['hot'] },
  ];
  await importer('products')
    .relate('category', { ...CATEGORY, createIfMissing: true })
    .relateMany('tags', { ...TAGS, createIfMissing: true })
    .run(db, { source });
  return db;
}

async function written(definition, db, name = 'out.csv') {
  const { path, read } = folderWith();
  await definition.toTarget(path(name)).run(db);
  return read(name);
}

const eans = exporter('products').column('ean');

describe.each(ENGINES)('on %s', (engine) => {
  test('an exporter writes stored, related and computed values under their headings, in order', async () => {
    const list = exporter('products')
      .column('ean', 'No.', (ean) => `#${ean}`)
      .relate('Category', CATEGORY)
      .computed('Double', (row) => Number(row.price) * 2)
      .relateMany('Tags', { ...TAGS, separator: '|' })
      .orderBy('price desc');
    expect(await written(list, await stocked(engine))).toBe(
      'No.,Category,Double,Tags\n#2,,16,\n#3,Drinks,10,hot\n#1,Drinks,6,hot|loose\n',
    );
  });

  test('conditions select rows alike on every engine', async () => {
    const db = await stocked(engine);
    const selected = async (definition) => (await written(definition, db)).split('\n').slice(1).join('');
    expect(await selected(eans.where({ name: ['Cup', null] }))).toBe('23');
    expect(await selected(eans.where('name', '!=', 'Tea'))).toBe('23');
    expect(await selected(eans.where('name', '!=', null).where('price', '>', 3))).toBe('2');
    expect(await selected(eans.where('name', 'like', 'T_%'))).toBe('1');
    expect(await selected(eans.filter((row) => row.ean !== '2'))).toBe('13');
  });
});

test.each(SQL_ENGINES)('a join gives columns of another table on %s', async (engine) => {
  const db = await stocked(engine);
  const named = exporter('products').columns({ name: 'Name', 'categories.name': 'Category' });
  const on = ['categories', 'categories.id', 'category_id'];
  expect(await written(named.leftJoin(...on), db)).toBe('Name,Category\nTea,Drinks\nCup,\n,Drinks\n');
  expect(await written(named.join(...on).where({ 'categories.name': 'Drinks', ean: '1' }), db)).toBe(
    'Name,Category\nTea,Drinks\n',
  );
});

test('without columns of its own an exporter writes all, and a query may take the place of its table', async () => {
  const db = await stocked();
  expect(await written(exporter('tags'), db)).toBe('id,name\n1,hot\n2,loose\n');
  expect(await written(exporter('products').where({ ean: '1' }).relate('Category', CATEGORY), db)).toMatch(
    /^id,ean,name,price,Category\n/,
  );
  expect(await written(exporter('tags').fromQuery('select count(*) as n from tags'), db)).toBe('n\n2\n');
});

test('custom rows may differ in their columns and their number', async () => {
  const custom = eans
    .relateMany('tags', TAGS)
    .rows(({ ean, tags }, stored) =>
      stored.name === 'Cup' ? null : { ean, ...Object.fromEntries(tags.map((tag, at) => [`tag${at + 1}`, tag])) },
    );
  expect(await written(custom.orderBy('ean desc'), await stocked())).toBe('ean,tag1,tag2\n3,hot,\n1,hot,loose\n');
});

test('children are nested, and a converter is a post-processor', async () => {
  const nested = exporter('categories')
    .column('name', 'slug', convert.slug())
    .children('products', importer('products').map('EAN', 'ean'));
  expect(JSON.parse(await written(nested, await stocked(), 'out.json'))).toEqual([
    { slug: 'drinks', products: [{ EAN: '1' }, { EAN: '3' }] },
  ]);
});

test('a column that the table lacks fails the export', async () => {
  await expect(written(eans.column('prise'), await stocked())).rejects.toThrow(/no column "prise".*price/);
});

test('a file that is replaced is kept beside the new one, each time under a name of its own', async () => {
  const db = await stocked();
  const { root, read, list } = folderWith({ 'out.csv': 'old' });
  const onDisk = eans.toTarget('out.csv').disk(localDisk({ root }));
  const { notices } = await onDisk.run(db);
  await onDisk.run(db);
  const backups = list().filter((name) => /^out\.csv\.\d{8}-\d{6}(-2)?\.bak$/.test(name));
  expect(backups.map(read).sort()).toEqual(['ean\n1\n2\n3\n', 'old']);
  expect(notices[0].message).toMatch(/kept as .*out\.csv\..*\.bak$/);
});

test('backups go to a folder, or nowhere, and a new file needs none', async () => {
  const db = await stocked();
  const { path, list } = folderWith();
  const target = eans.toTarget(path('out.csv'));
  await target.run(db);
  await target.backup(false).run(db);
  expect(list()).toEqual(['out.csv']);
  await target.backup(path('kept')).run(db);
  expect(list('kept')).toEqual([expect.stringMatching(/^out\.csv\..*\.bak$/)]);
});
