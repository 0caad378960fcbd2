import { Readable } from 'node:stream';
import { convert, csvReader, from, importer, localDisk, rejectRow } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { ENGINES } from '../support/databases.ts';
import { databaseWith, failureOf, folderWith, tableOf, valuesOf } from './support.ts';

const CSV = 'EAN,Title,Category,Tags\n001,Tea,Drinks,hot|loose\n002,Cup,Tableware,\n';

const products = importer('products')
  .keyedBy('EAN')
  .onDuplicate('update')
  .map('EAN', 'ean')
  .map(['Name', 'Title'], 'name')
  .relate('Category', { table: 'categories', match: 'name', as: 'category_id', createIfMissing: true })
  .relateMany('Tags', { table: 'tags', match: 'name', separator: '|', createIfMissing: true });

const csv = (text) => ({ source: Buffer.from(text) });
const shop = () => databaseWith('sqlite');

async function errorsOf(definition, db, source) {
  const errors = [];
  const onReject = ({ origin, problems }) => errors.push([origin.record, ...problems.map(({ field }) => field)]);
  await definition.run(db, { source, maxErrors: 100, onReject });
  return errors;
}

describe.each(ENGINES)('on %s', (engine) => {
  test('an importer inserts rows with their relations, and then updates by its key', async () => {
    const db = await databaseWith(engine);
    expect(await products.run(db, csv(CSV))).toMatchObject({ status: 'completed', inserted: 2 });
    const again = await products.run(db, csv(CSV.replace('hot|loose', 'hot')));
    expect(again).toMatchObject({ read: 2, updated: 1, unchanged: 1 });
    expect(await valuesOf(db, 'categories')).toEqual(['Drinks', 'Tableware']);
    expect(await valuesOf(db, 'products', 'ean')).toEqual(['001', '002']);
  });

  test('a key may be made of a related and a converted column', async () => {
    const db = await databaseWith(engine);
    const byName = importer('products')
      .keyedBy('Category', 'Name')
      .onDuplicate('update')
      .map('EAN', 'ean')
      .mapAndTransform('Name', 'name', convert.trim())
      .relate('Category', { table: 'categories', match: 'name', createIfMissing: true });
    const report = await byName.run(db, csv('EAN,Name,Category\n1,Tea,A\n2,Tea,B\n3,"Tea  ",A\n'));
    expect(report).toMatchObject({ inserted: 2, updated: 1 });
    expect(await valuesOf(db, 'products', 'ean')).toEqual(['2', '3']);
  });

  test('afterRow gets the stored row with its id, and the row as it was read', async () => {
    const db = await databaseWith(engine);
    const seen = [];
    await products
      .afterRow((saved, raw, { outcome }) => seen.push([saved.id ?? saved._id, raw.Title, outcome]))
      .run(db, csv(CSV));
    const ids = (await tableOf(db, 'products').toArray()).map((row) => row.id ?? row._id);
    expect(seen).toEqual([
      [ids[0], 'Tea', 'inserted'],
      [ids[1], 'Cup', 'inserted'],
    ]);
  });

  test("a model's default fills a new row, and leaves a stored one alone where the source lacks the column", async () => {
    const db = await databaseWith(engine);
    const withDefault = importer({ table: 'products', defaults: { name: 'unnamed' } })
      .keyedBy('ean')
      .mode('update');
    await withDefault.run(db, csv('ean,name\n1,Tea\n2,\n'));
    expect(await withDefault.run(db, csv('ean,price\n1,2\n3,4\n'))).toMatchObject({ inserted: 1, updated: 1 });
    expect(await valuesOf(db, 'products')).toEqual(['Tea', 'unnamed', 'unnamed']);
  });
});

test('each method gives a new importer, and leaves the old one as it was', async () => {
  const db = await shop();
  products.onDuplicate('fail').filter(() => false);
  await products.run(db, csv(CSV));
  expect(await products.run(db, csv(CSV))).toMatchObject({ unchanged: 2 });
});

test.each([
  ['a path', ({ path }) => products.fromSource(path('a.csv'))],
  ['a path on a disk', ({ root }) => products.fromSource('a.csv').disk(localDisk({ root }))],
  ['a named format with options', ({ path }) => products.fromSource(path('a.data'), { format: 'csv', delimiter: '#' })],
  ['an upload', () => products.fromSource(Readable.from([Buffer.from(CSV)], { objectMode: false }))],
  ['a reader', ({ path }) => products.fromSource(csvReader(path('a.csv')))],
  ['a pipeline', ({ path }) => products.fromSource(from(csvReader(path('a.csv'))).map((row) => row))],
  [
    'rows',
    () =>
      products.fromSource([
        { EAN: '1', Name: 'Tea' },
        { EAN: '2', Title: 'Cup' },
      ]),
  ],
])('the source may be %s', async (_, define) => {
  const db = await shop();
  await define(folderWith({ 'a.csv': CSV, 'a.data': CSV.replaceAll(',', '#') })).run(db);
  expect(await valuesOf(db, 'products')).toEqual(['Cup', 'Tea']);
});

test('a reader option that the format lacks is refused, except for a file given in its place', async () => {
  const db = await shop();
  const { path } = folderWith({ 'a.csv': CSV, 'b.json': '[{"EAN": "1"}]' });
  await expect(products.fromSource(path('a.csv'), { sheet: 2 }).run(db)).rejects.toThrow(/sheet does not apply/);
  const report = await products.fromSource(path('a.csv'), { delimiter: ',' }).run(db, { source: path('b.json') });
  expect(report.inserted).toBe(1);
});

test("the key's column is always needed, and the others under strictHeaders", async () => {
  const db = await shop();
  await expect(products.run(db, csv('Name,Tags\nTea,\n'))).rejects.toThrow(/no column "EAN"/);
  await expect(products.strictHeaders().run(db, csv('EAN,Name,Tags\n1,Tea,\n'))).rejects.toThrow(
    /no column "Category"/,
  );
  expect(await products.run(db, csv('EAN,Name\n1,Tea\n'))).toMatchObject({ inserted: 1 });
});

test('a computed column can be the key', async () => {
  const db = await shop();
  const coded = importer('products')
    .set('ean', (row) => `${row.Store}-${row.No}`)
    .map('Name')
    .keyedBy('ean');
  expect(await coded.run(db, csv('Store,No,Name\nA,1,Tea\nB,1,Cup\nA,1,Pot\n'))).toMatchObject({
    inserted: 2,
    skipped: 1,
  });
});

test('beforeRow runs before validation, and a reject keeps the values of the source', async () => {
  const db = await shop();
  const { path, read } = folderWith();
  const cleaned = products
    .validate({ EAN: 'digits:3' })
    .beforeRow((row) => {
      if (row.Name === 'Pot') throw rejectRow('is sold out');
      row.EAN = row.EAN.replace('#', '');
    })
    .rejectsTo(path('new/rejects.csv'));
  expect(await cleaned.run(db, csv('EAN,Name\n#001,Tea\n#2,Cup\n#003,Pot\n'))).toMatchObject({
    inserted: 1,
    rejected: 2,
  });
  expect(read('new/rejects.csv')).toMatch(/\n#2,Cup,3,.*EAN.*\n#003,Pot,4,is sold out\n/);
});

test('a schema judges source rows without changing them', async () => {
  const db = await shop();
  const checked = products.validate(z.object({ EAN: z.string().length(3).transform(Number) }));
  expect(await errorsOf(checked, db, Buffer.from('EAN,Name\n001,Tea\n2,Cup\n'))).toEqual([[2, 'EAN']]);
  expect(await tableOf(db, 'products').toArray()).toMatchObject([{ ean: '001', name: 'Tea' }]);
});

test("a model's rules name the source column, and give way to the importer's own", async () => {
  const model = { table: 'products', rules: { name: 'required|min:3', ean: 'digits:3' } };
  const ruled = importer(model).map('Code', 'ean').map('Title', 'name').validateWithModelRules();
  const rows = [
    { Code: '1', Title: 'Tea' },
    { Code: '002', Title: 'X' },
  ];
  expect(await errorsOf(ruled, await shop(), rows)).toEqual([
    [1, 'Code'],
    [2, 'Title'],
  ]);
  expect(await errorsOf(ruled.validate({ Code: 'required' }), await shop(), rows)).toEqual([[2, 'Title']]);
});

test("without a model the table's schema gives the rules", async () => {
  const source = Buffer.from('ean,price\n1,1.234\n2,1\n');
  const { notices, rejected } = await importer('products')
    .validateWithModelRules()
    .run(await shop(), { source, maxErrors: 1 });
  expect({ notices, rejected }).toEqual({ notices: [], rejected: 1 });
});

test('a model limits the columns and relations that can be imported', async () => {
  const db = await shop();
  const category = { type: 'belongsTo', table: 'categories', match: 'name', createIfMissing: true };
  const limited = importer({ table: 'products', columns: ['ean', 'name'], relations: { category } });
  expect(() => limited.map('Price', 'price')).toThrow(/does not let "price" be imported/);
  expect(() => limited.relateMany('Tags', { table: 'tags', match: 'name' })).toThrow(/no relation to tags/);
  expect(() => limited.relate('Category', 'categroy')).toThrow(/"category"/);
  const { notices } = await limited.relate('Kind', 'category').run(db, csv('ean,name,price,Kind\n1,Tea,9,Drinks\n'));
  expect(notices).toMatchObject([{ message: expect.stringContaining('"price" is ignored') }]);
  expect(await tableOf(db, 'products').toArray()).toMatchObject([{ name: 'Tea', price: null, category_id: 1 }]);
});

test('a function that creates a related row gets the source row', async () => {
  const db = await shop();
  const createIfMissing = (row) => ({ note: row.Remark });
  const noted = importer('products')
    .map('EAN')
    .relate('Category', { table: 'categories', match: 'name', createIfMissing });
  await noted.run(db, csv('EAN,Category,Remark\n1,Drinks,new\n'));
  expect(await valuesOf(db, 'categories', 'note')).toEqual(['new']);
});

test('compareTimestamp updates only from a newer row, and stores its time', async () => {
  const db = await databaseWith('sqlite', ['notes (ID, code text, body text, updated_at datetime)']);
  const notes = importer('notes').keyedBy('code').map('body').compareTimestamp('Changed');
  await notes.run(db, csv('code,body,Changed\na,first,2026-01-02\nb,first,2026-01-02\n'));
  const report = await notes.run(db, csv('code,body,Changed\na,older,2026-01-01\nb,newer,2026-01-03\n'));
  expect(report).toMatchObject({ updated: 1, skipped: 1 });
  expect(await valuesOf(db, 'notes', 'body')).toEqual(['first', 'newer']);
});

test('resolveModelUsing sends each row to the table or model that it chooses', async () => {
  const db = await databaseWith('sqlite', [
    'people (ID, name text)',
    'firms (ID, name text)',
    'staff (ID, name text, role text)',
  ]);
  const tables = { firm: 'firms', admin: { table: 'staff', defaults: { role: 'admin' } } };
  const routed = importer('people')
    .map('name')
    .resolveModelUsing((row) => tables[row.kind]);
  expect(await routed.run(db, csv('name,kind\nA,firm\nB,\nC,admin\n'))).toMatchObject({ inserted: 3 });
  expect([await valuesOf(db, 'firms'), await valuesOf(db, 'people')]).toEqual([['A'], ['B']]);
  expect(await valuesOf(db, 'staff', 'role')).toEqual(['admin']);
});

test('under atomic, one bad row takes its chunk with it', async () => {
  const db = await shop();
  const chunked = importer('products').atomic().chunkSize(2).maxErrors(1);
  expect(await chunked.run(db, csv('ean,price\n1,1\n2,1\n3,1\n4,-1\n5,1\n'))).toMatchObject({
    inserted: 3,
    rejected: 2,
  });
  expect(await valuesOf(db, 'products', 'ean')).toEqual(['1', '2', '5']);
});

test.each([
  [{ delimiter: ';', encoding: 'windows-1252', headerOffset: 1 }, 'Products\nEAN;Name\n1;Thé\n'],
  [{ delimiter: ';', encoding: 'windows-1252', header: false, columns: ['EAN', 'Name'] }, '1;Thé\n'],
])("a fixed rejects file is read despite the source's own options (%#)", async (options, text) => {
  const db = await shop();
  const { path, read, write, list } = folderWith({ 'a.csv': Buffer.from(text, 'latin1') });
  const strict = products.fromSource(path('a.csv'), options).validate({ EAN: 'digits:3' }).rejectsTo(path('bad.csv'));
  await strict.run(db);
  write('bad.csv', read('bad.csv').replace('\n1;', '\n001;'));
  expect(await strict.run(db, { source: path('bad.csv') })).toMatchObject({ read: 1, inserted: 1 });
  expect([await valuesOf(db, 'products'), list()]).toEqual([['Thé'], ['a.csv', 'bad.again.csv', 'bad.csv']]);
});

test('a rejects file cannot be fed back in a mode that would delete all other rows', async () => {
  const db = await shop();
  const synced = products.mode('sync');
  await synced.run(db, csv(CSV));
  const fixed = csv('EAN,Name,_line,_error\n003,Pot,4,x\n');
  expect(await failureOf(synced.run(db, fixed))).toMatchObject({ code: 'UNSAFE_OPERATION' });
  expect(await synced.run(db, { ...fixed, mode: 'update' })).toMatchObject({ inserted: 1, deleted: 0 });
});

test.each([
  [() => importer(''), /the table must be/],
  [() => products.onDuplicate('merge'), /one of "skip"/],
  [() => products.chunkSize(0), /whole number from 1/],
  [() => products.relate('A', { table: 't', matches: 'x' }), /no option "matches"/],
  [() => products.saveWith({ key: 'a' }), /no option "key"/],
  [() => products.on('finished', () => {}), /no option "finished"/],
  [
    () =>
      products.children(
        'Lines',
        importer('lines').afterRow(() => {}),
      ),
    /belong to the parent/,
  ],
])('a wrong definition is refused at once (%#)', (define, message) => {
  expect(define).toThrow(message);
});
