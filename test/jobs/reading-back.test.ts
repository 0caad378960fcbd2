import { convert, copy, csvSaver, expand, from, importer, xlsxSaver } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES } from '../support/databases.ts';
import { databaseWith, failureOf, folderWith, tableOf, valuesOf } from './support.ts';

const ITEMS = ['items (ID, sku varchar(9) unique, name varchar(20), price decimal(10,2))'];
const base = importer('items').keyedBy('sku').mode('update');
const stored = async (db) => (await tableOf(db, 'items').toArray()).map(({ sku, name }) => [sku, name]).sort();

/** Imports a source whose rows are all rejected, and then its rejects without the rule that rejected them. */
async function throughRejects(definition, db, rejects) {
  const { read, rejected } = await definition.validate(() => 'is wrong, "very"; wrong').run(db, { rejects });
  expect(rejected).toBe(read);
  return definition.run(db, { source: rejects });
}

test.each([
  [{ comment: '#' }, 'sku,name\n# note\n"#B",b\n', [['#B', 'b']]],
  [{ trim: true }, 'sku,name\n a ," x "\n', [['a', ' x ']]],
  [
    { nullTokens: ['NULL', '-'] },
    'sku,name\na,"-"\nb,-\nc,"NULL"\n',
    [
      ['a', '-'],
      ['b', null],
      ['c', 'NULL'],
    ],
  ],
  [{ nullTokens: ['#N/A'], comment: '#' }, 'name,sku\n,a\n', [['a', null]]],
  [{ quote: false, delimiter: ';' }, 'sku;name\na;"3 inch\n', [['a', '"3 inch']]],
  [{ endAt: 'Total' }, 'sku,name\na,b\nTotal,1\n', [['a', 'b']]],
])('rejects and exports read back under %o', async (options, text, rows) => {
  const db = await databaseWith('sqlite', ITEMS);
  const files = folderWith({ 'items.csv': text });
  const items = base.fromSource(files.path('items.csv'), options).map('name').map('sku');
  await throughRejects(items, db, files.path('rejects.csv'));
  expect(await stored(db)).toEqual(rows);
  const bySku = base.fromSource(files.path('items.csv'), options).map('sku').map('name');
  await bySku.export(db);
  expect(await bySku.run(db, { mode: 'sync' })).toMatchObject({ unchanged: rows.length, deleted: 0 });
});

test.each([
  ['csv', { quote: false }, 'a,b'],
  ['csv', { quote: false, comment: '#' }, '#B'],
  ['csv', { quote: false, trim: true }, ' a'],
  ['csv', { endAt: 'Total' }, 'Total'],
  ['xlsx', { nullTokens: ['NULL'] }, 'NULL'],
])('an export to %s under %o refuses %j', async (format, options, sku) => {
  const db = await databaseWith('sqlite', ITEMS);
  await base.run(db, { source: [{ sku }] });
  const error = await failureOf(base.fromSource(folderWith().path(`items.${format}`), options).export(db));
  expect(error.problems).toMatchObject([{ field: 'sku', reasonCode: 'WOULD_BE_MISREAD' }]);
});

test.each([
  ['json', { path: 'data.items' }, '{"data":{"items":[{"sku":"a","name":"b"}]}}'],
  ['xml', { path: 'data.item' }, '<data><item><sku>a</sku><name>b</name></item></data>'],
  ['xml', { path: 'item' }, '<data><item><sku>a</sku><name>b</name></item></data>'],
  ['csv', { footerRows: 1 }, 'sku,name\na,b\nend,\n'],
])('%s rejects read back under %o', async (format, options, text) => {
  const db = await databaseWith('sqlite', ITEMS);
  const files = folderWith({ [`items.${format}`]: text });
  await throughRejects(base.fromSource(files.path(`items.${format}`), options), db, files.path(`rejects.${format}`));
  expect(await stored(db)).toEqual([['a', 'b']]);
});

test('the rejects of a sheet without a header read back', async () => {
  const db = await databaseWith('sqlite', ITEMS);
  const { path } = folderWith();
  await from([{ sku: 'a', name: 'b' }]).to(xlsxSaver(path('items.xlsx'), { header: false, sheet: 'Stock' }));
  const items = base.fromSource(path('items.xlsx'), { header: false, columns: ['sku', 'name'], sheet: 1 });
  await throughRejects(items, db, path('rejects.xlsx'));
  expect(await stored(db)).toEqual([['a', 'b']]);
});

test("a copy's rejects are written for its options", async () => {
  const files = folderWith({ 'in.csv': 'sku;name\n"#B";long\n' });
  const options = { comment: '#', delimiter: ';' };
  const rejects = files.path('rejects.csv');
  await copy(files.path('in.csv'), files.path('o.json'), { options: { ...options, maxLengths: { name: 1 } }, rejects });
  await copy(rejects, files.path('o.ndjson'), { options });
  expect(files.read('o.ndjson')).toBe('{"sku":"#B","name":"long"}\n');
});

test.each(['csv', 'xlsx'])(
  'a field that a JSON row lacks is still absent in %s rejects, unless it is filled in',
  async (format) => {
    const db = await databaseWith('sqlite', ITEMS);
    const files = folderWith();
    await base.run(db, { source: ['a', 'b', 'c'].map((sku) => ({ sku, name: 'old' })) });
    // More rows than are held in memory while the columns are open.
    const rows = [{ sku: 'a' }, ...Array(1001).fill({ sku: 'b', name: null }), { sku: 'c', price: 1 }];
    await throughRejects(base.fromSource(rows), db, files.path(`rejects.${format}`));
    expect(await stored(db)).toEqual([
      ['a', 'old'],
      ['b', null],
      ['c', 'old'],
    ]);
    if (format !== 'csv') return;
    await base.run(db, { source: Buffer.from(files.read('rejects.csv').replace('\na,,', '\na,new,')) });
    expect((await stored(db))[0]).toEqual(['a', 'new']);
  },
);

test('a source row with several bad cells is written once, with all their problems', async () => {
  const db = await databaseWith('sqlite', ['sizes (sku varchar(9), size integer)']);
  const files = folderWith();
  const sizes = importer('sizes').unpivot({ prefix: 'size' });
  await sizes.run(db, { source: Buffer.from('sku,size1,size2\na,x,y\n'), rejects: csvSaver(files.path('r.csv')) });
  expect(files.read('r.csv')).toMatch(/^.*\na,x,y,2,.*""x"" is not.*""y"" is not.*\n$/);
});

test.each([
  ['unpivot', (sizes) => sizes.unpivot({ prefix: 'size' }), { size1: 1, size2: 'x', size3: null, size4: -4, size5: 5 }],
  ['expand', (sizes) => sizes.through(expand('size')), { size: [1, 'x', -4, 5] }],
])('corrected rejects do not repeat the parts that %s has saved', async (_, split, parts) => {
  for (const transaction of ['run', 'chunk']) {
    const db = await databaseWith('sqlite', ['sizes (sku varchar(9), size integer check (size > 0))']);
    const files = folderWith();
    const sizes = split(importer('sizes')).transactionMode(transaction);
    await sizes.run(db, { source: [{ sku: 'a', ...parts }], rejects: files.path('r.json') });
    const corrected = files.read('r.json').replace('"x"', '2').replace('-4', '4');
    await sizes.run(db, { source: Buffer.from(corrected) });
    expect(await db.query('select size from sizes order by 1')).toEqual([1, 2, 4, 5].map((size) => ({ size })));
  }
});

test('a reject whose parts were joined again has them all', async () => {
  const db = await databaseWith('sqlite', ['sizes (sku varchar(9), size1 integer, size2 integer)']);
  const [source, raws] = [[{ sku: 'a', size1: 1, size2: 'x' }], []];
  const sizes = importer('sizes').unpivot({ prefix: 'size' }).pivot({ from: 'size' });
  await sizes.run(db, { source, maxErrors: 1, onReject: ({ origin }) => raws.push(origin.raw) });
  expect(raws).toEqual(source);
});

describe.each(ENGINES)('on %s', (engine) => {
  test('a JSON export has the objects and numbers that its importer reads', async () => {
    const db = await databaseWith(engine, ITEMS);
    const files = folderWith({ 'items.json': '[{"sku":"a","customer":{"email":"e"},"price":"12.50"}]' });
    const items = base
      .fromSource(files.path('items.json'))
      .validate(({ customer }) => customer.email === 'e')
      .map('sku')
      .map('customer.email', 'name')
      .mapAndTransform('price', 'price', convert.decimal());
    await items.run(db);
    await items.export(db);
    expect(await items.run(db)).toMatchObject({ unchanged: 1 });
  });

  test.each([
    ['x ', '|', 'WOULD_BE_MISREAD'],
    ['x|', '||', 'CONTAINS_SEPARATOR'],
  ])('an export refuses the tag %j, which would come back as another', async (name, separator, reasonCode) => {
    const db = await databaseWith(engine, ['tags (ID, name varchar(9))', 'items (ID, sku varchar(9), tags json)']);
    await importer('tags').run(db, { source: [{ name }] });
    const [tag] = await tableOf(db, 'tags').toArray();
    await base.run(db, { source: [{ sku: 'a', tags: [tag.id ?? tag._id] }] });
    const items = base.map('sku').relateMany('tags', { table: 'tags', match: 'name', pivot: false, separator });
    const error = await failureOf(items.export(db, { target: folderWith().path('items.csv') }));
    expect(error.problems).toMatchObject([{ reasonCode }]);
    expect(await valuesOf(db, 'tags')).toEqual([name]);
  });
});
