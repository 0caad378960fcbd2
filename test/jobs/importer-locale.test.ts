import { importer, loadProject, sourceMap } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { SQL_ENGINES } from '../support/databases.ts';
import { databaseWith, folderWith, tableOf } from './support.ts';

const TABLES = [
  'orders (ID, code varchar(5) not null unique)',
  `parts (ID, order_id integer not null, note varchar(9), weight decimal(10,3), due date,
    foreign key (order_id) references orders (id))`,
];
const ORDERS = [
  { code: 'a', parts: [{ note: '1.234', weight: '1.234', due: '04/05/2021' }] },
  { code: 'b', parts: [{ note: null, weight: '2,5', due: '2021-04-05' }] },
];
const STORED = [
  ['1.234', 1234, '2021-05-04'],
  [null, 2.5, '2021-04-05'],
];

const orders = importer('orders').keyedBy('code').onDuplicate('update').children('parts', 'parts');
const partsOf = (db) =>
  tableOf(db, 'parts')
    .map(({ note, weight, due }) => [note, Number(weight), due])
    .toArray();

describe.each(SQL_ENGINES)('%s', (engine) => {
  test("children are read by their importer's locale, and come back from an export unchanged", async () => {
    const database = await databaseWith(engine, TABLES);
    const importers = { orders: orders.fromSource(folderWith().path('orders.csv')).saveWith({ locale: 'de-DE' }) };
    const project = await loadProject({ database, importers });
    await project.import('orders', { source: ORDERS });
    expect(await partsOf(database)).toEqual(STORED);
    await project.export('orders');
    expect(await project.import('orders')).toMatchObject({ read: 2, unchanged: 2 });
  });
});

test("a child with the other decimal mark than the locale's rejects its row", async () => {
  const source = [{ code: 'a', parts: [{ weight: '1.5' }] }];
  const run = orders.saveWith({ locale: 'de-DE' }).run(await databaseWith('sqlite', TABLES), { source });
  await expect(run).rejects.toThrow(/parts.0.weight.*has a decimal point, where the locale has a decimal comma/);
});

test("a child's time is in its importer's zone", async () => {
  const db = await databaseWith('sqlite', [TABLES[0], TABLES[1].replace('due date', 'due datetime')]);
  const source = [{ code: 'a', parts: [{ due: '2021-04-05T00:00:00Z' }] }];
  await orders.saveWith({ timeZone: 'Asia/Tokyo' }).run(db, { source });
  expect((await partsOf(db))[0][2]).toMatch(/^2021-04-05.09:00:00/);
});

test("a source map's children are read by the target's locale and dateFormat", async () => {
  const db = await databaseWith('sqlite', TABLES);
  const parts = [{ note: 'parts.*.note', weight: 'parts.*.weight', due: 'parts.*.due' }];
  const targetOptions = { locale: 'de-DE', dateFormat: 'dd/MM/yyyy' };
  await sourceMap({ data_map: { code: 'code', parts } }).run(ORDERS, db, { table: 'orders', targetOptions });
  expect(await partsOf(db)).toEqual(STORED);
});

test("a natural key is read by its importer's locale, and a rejected one leaves sync its row", async () => {
  const db = await databaseWith('sqlite', [
    'sizes (ID, size decimal(10,3))',
    'boxes (ID, code text, size_id integer references sizes (id))',
  ]);
  const boxes = importer('boxes')
    .keyedBy('code')
    .mode('sync')
    .saveWith({ locale: 'de-DE' })
    .relate('Size', { table: 'sizes', match: 'size', createIfMissing: true });
  const box = (code, Size) => ({ code, Size });
  await boxes.run(db, { source: [box('a', '1.234'), box('b', '1234'), box('c', '2,5')] });
  expect((await db.query('select size from sizes order by id')).map(({ size }) => Number(size))).toEqual([1234, 2.5]);
  const report = await boxes.run(db, { source: [box('a', '1.5'), box('b', '1234')], maxErrors: 1 });
  expect(report).toMatchObject({ rejected: 1, unchanged: 1, deleted: 1 });
  expect(await db.query('select code from boxes order by code')).toEqual([{ code: 'a' }, { code: 'b' }]);
});

test('an importer whose dateFormat would misread its own export is not exported', async () => {
  const importers = { orders: orders.fromSource(folderWith().path('o.csv')).saveWith({ dateFormat: 'yyyy-dd-MM' }) };
  const project = await loadProject({ database: await databaseWith('sqlite', TABLES), importers });
  await expect(project.export('orders')).rejects.toThrow('the dateFormat yyyy-dd-MM has no inverse');
});
