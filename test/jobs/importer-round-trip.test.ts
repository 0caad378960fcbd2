import { convert, importer, loadProject } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { ENGINES } from '../support/databases.ts';
import { databaseWith, failureOf, folderWith, LIBRARY, valuesOf } from './support.ts';

const MUSIC = [
  'staff (ID, email varchar(20) not null unique, hired date, boss_id integer, foreign key (boss_id) references staff (id))',
  'albums (ID, title varchar(20) not null unique, cents integer)',
  'tracks (ID, name varchar(20) not null, seconds integer not null, album_id integer, foreign key (album_id) references albums (id))',
  'playlists (ID, name varchar(20) not null unique)',
  `playlist_tracks (playlist_id integer not null, track_id integer not null, primary key (playlist_id, track_id),
    foreign key (playlist_id) references playlists (id), foreign key (track_id) references tracks (id))`,
  'sales (ID, number varchar(5) not null unique, seller_id integer, foreign key (seller_id) references staff (id))',
  `sale_lines (ID, sale_id integer not null, track_id integer not null, quantity integer,
    foreign key (sale_id) references sales (id), foreign key (track_id) references tracks (id))`,
];

const FILES = {
  'staff.csv': 'Email,Hired,Boss\nc@x,03/01/2020,b@x\nb@x,,a@x\na@x,25/12/2019,\n',
  'albums.csv': 'Title,Price\nBlue,"12,50"\nRouge été,\n',
  'tracks.csv': 'Name,Seconds,Album\nIntro,60,Blue\nIntro,75,Rouge été\n007,200,\n',
  'playlists.csv': 'Name,Tracks\nOpeners,"[[""Intro"",60],[""Intro"",75]]"\nEmpty,\n',
  'sales.csv': 'No,Seller,Lines\nS1,c@x,"[{""Track"":""007"",""Seconds"":200,""id"":2}]"\nS2,,[]\n',
};

const TRACK = { table: 'tracks', match: ['name', 'seconds'] };
const keyed = (table, ...key) => importer(table).keyedBy(key).onDuplicate('update');

function music(database, { path }, extension = 'csv') {
  const line = importer('sale_lines')
    .relate(['Track', 'Seconds'], TRACK)
    .mapAndTransform('id', 'quantity', convert.integer());
  const all = {
    sales: keyed('sales', 'No')
      .map('No', 'number')
      .relate('Seller', { table: 'staff', match: 'email' })
      .children('Lines', line),
    playlists: keyed('playlists', 'Name').map('Name', 'name').relateMany('Tracks', TRACK),
    tracks: keyed('tracks', 'Name', 'Seconds')
      .map('Name', 'name')
      .mapAndTransform('Seconds', 'seconds', convert.integer())
      .relate('Album', { table: 'albums', match: 'title' }),
    albums: keyed('albums', 'Title')
      .map('Title', 'title')
      .mapAndTransform('Price', 'cents', convert.decimal({ locale: 'de-DE', minorUnits: 2 })),
    staff: keyed('staff', 'Email')
      .map('Email', 'email')
      .mapAndTransform('Hired', 'hired', convert.date({ format: 'dd/MM/yyyy' }))
      .relate('Boss', { table: 'staff', match: 'email' }),
  };
  const importers = Object.entries(all).map(([name, one]) => [name, one.fromSource(path(`${name}.${extension}`))]);
  return loadProject({ database, importers: Object.fromEntries(importers), backup: false });
}

const linesIn = ({ list, read }) => list().map((name) => read(name).split('\n').sort());

describe.each(ENGINES)('with %s', (engine) => {
  test('a project exported by natural keys arrives equal on another engine, and imports again unchanged', async () => {
    const [first, second] = [folderWith(FILES), folderWith()];
    const origin = await music(await databaseWith('sqlite', MUSIC), first);
    await origin.import();
    await origin.export();
    const copy = await music(await databaseWith(engine, MUSIC), first);
    expect(await copy.import()).toMatchObject({ read: 12, inserted: 12 });
    await copy.export([], { target: second.path('{name}.csv') });
    expect(linesIn(second)).toEqual(linesIn(first));
    expect(first.read('albums.csv')).toBe(FILES['albums.csv']);
    expect(first.read('staff.csv').split('\n').sort()).toEqual(FILES['staff.csv'].split('\n').sort());
    expect(await copy.import()).toMatchObject({ read: 12, unchanged: 12 });
  });

  test('an export gives ids to the rows that the application added, also in the tables that it refers to', async () => {
    const database = await databaseWith(engine, LIBRARY);
    const { path, read } = folderWith({ 'authors.csv': 'id,name\n7,Ann\n10,Bo\n' });
    const authors = importer('authors').fromSource(path('authors.csv')).identifiedBy('id').onDuplicate('update');
    const books = keyed('books', 'title').relate('author', { table: 'authors', match: 'csv_id', as: 'author_id' });
    const project = await loadProject({ database, importers: { authors, books } });
    await project.import();
    await importer('books')
      .relate('author', { table: 'authors', match: 'name', as: 'author_id', createIfMissing: true })
      .run(database, { source: [{ title: 'New', author: 'Cy' }] });
    await project.export('books', { target: path('books.csv') });
    expect(read('books.csv')).toMatch(/^(title,author\nNew,11|author,title\n11,New)\n$/);
    await project.export('authors');
    expect(read('authors.csv')).toBe('id,name\n7,Ann\n10,Bo\n11,Cy\n');
    expect(await project.import('books', { source: path('books.csv') })).toMatchObject({ read: 4, unchanged: 4 });
  });
});

test.each(['json', 'ndjson', 'xlsx', 'xml', 'csv.gz'])('an export as %s imports unchanged', async (extension) => {
  const folder = folderWith(FILES);
  const database = await databaseWith('sqlite', MUSIC);
  await (await music(database, folder)).import();
  const project = await music(database, folder, extension);
  await project.export();
  expect(await project.import()).toMatchObject({ read: 12, unchanged: 12 });
});

/** Imports a file, exports over it, checks that this imports unchanged, and gives it. */
async function roundTrip(define, text, tables = undefined, options = {}) {
  const db = await databaseWith('sqlite', tables);
  const { path, read } = folderWith({ 'a.csv': text });
  const definition = define.fromSource(path('a.csv'), options).onDuplicate('update');
  const { inserted } = await definition.run(db);
  await definition.export(db);
  expect(await definition.run(db)).toMatchObject({ inserted: 0, updated: 0, unchanged: inserted });
  return read('a.csv');
}

const TAGS = { table: 'tags', match: 'name', createIfMissing: true };
const products = importer('products').keyedBy('EAN').map('EAN', 'ean');
const PAIRS = ['pairs (book text, genre text)'];

test.each([
  ['delimited links', products.relateMany('Tags', { ...TAGS, separator: '|' }), 'EAN,Tags\n1,a|b\n2,\n'],
  ['numbered links', products.relateMany('Tag', { ...TAGS, numbered: true }), 'EAN,Tag1,Tag2\n1,a,\n2,a,b\n3,,\n'],
  ['a fixed number of links', products.relateMany('Tag', { ...TAGS, numbered: 3 }), 'EAN,Tag1,Tag2,Tag3\n1,a,,\n'],
  ['columns taken by name', importer('products').keyedBy('ean'), 'ean,name,price,category_id\n1,Tea,2.50,\n'],
  ['a decimal comma', products.map('Price').saveWith({ locale: 'de-DE' }), 'EAN,Price\n1,"1250,25"\n'],
  ['combined columns', products.combine(['A', 'B'], 'name', convert.concat(' ')), 'EAN,A,B\n1,Green,tea\n'],
  ['a dialect', products.map('Name'), 'EAN;Name\n1;NULL\n', undefined, { delimiter: ';', nullTokens: ['NULL'] }],
  [
    'a file without a header',
    importer('products').keyedBy(0).map(1, 'name').map(0, 'ean'),
    '1,Tea\n',
    undefined,
    { header: false },
  ],
  [
    'unpivoted columns',
    importer('pairs').unpivot({ prefix: 'genre' }).keyedBy('book', 'genre'),
    'book,genre1,genre2\nA,x,y\nB,x,\n',
    PAIRS,
  ],
  [
    'pivoted rows',
    importer('wide').pivot({ from: 'genre' }).keyedBy('book'),
    'book,genre\nA,x\nA,y\n',
    ['wide (book text, genre1 text, genre2 text)'],
  ],
  [
    'a hook with an inverse',
    products.beforeRow(
      (row) => ({ EAN: row.Code.slice(1) }),
      (row) => ({ Code: `#${row.EAN}` }),
    ),
    'Code\n#1\n',
  ],
])('an export writes %s back as they came', async (_, definition, text, tables = undefined, options = {}) => {
  expect(await roundTrip(definition, text, tables, options)).toBe(text);
});

test.each([
  [
    products.mapAndTransform('Name', 'name', function shout(name) {
      return name.toUpperCase();
    }),
    /function shout, for "name", has no inverse/,
  ],
  [products.set('name', (row) => row.EAN), /a function of the row, for "name"/],
  [products.beforeRow(function tidy() {}), /beforeRow\(tidy\) has no inverse/],
  [products.resolveModelUsing(() => 'products'), /resolveModelUsing has no inverse/],
  [products.unpivot({ columns: ['a'], as: 'b' }), /unpivot without/],
])('a step without an inverse is named, and nothing is written (%#)', async (definition, message) => {
  const { path, list } = folderWith();
  await expect(definition.export(await databaseWith('sqlite'), { target: path('a.csv') })).rejects.toThrow(message);
  expect(list()).toEqual([]);
});

test('a composite key in one cell is written as JSON', async () => {
  const category = { table: 'categories', match: ['name', 'note'], createIfMissing: true };
  const text = 'EAN,Category\n1,"{""name"":""Tea"",""note"":""hot""}"\n2,\n';
  expect(await roundTrip(products.relate('Category', category), text)).toBe(text);
});

test('values that a cell could blur import unchanged, also under a date format and a time zone', async () => {
  const table =
    'things (code text, note text, data json, bytes blob, big bigint, day date, seen datetime, flag boolean)';
  const text = [
    'code,note,data,bytes,big,day,seen,flag',
    'a,"","{""b"":[1]}",,9007199254740993,04/05/2021,2021-07-01T10:00:00.123456+02:00,yes',
    'b,=1+1,[],\\x00ff,,,,no\n',
  ].join('\n');
  const things = importer('things').keyedBy('code').saveWith({ dateFormat: 'dd/MM/yyyy', timeZone: 'Asia/Tokyo' });
  expect(await roundTrip(things, text, [table])).toContain('9007199254740993');
});

test('a column that is not exported needs no inverse', async () => {
  expect(
    await roundTrip(
      products.set('name', (row) => `No. ${row.EAN}`, { exported: false }),
      'EAN\n1\n',
    ),
  ).toBe('EAN\n1\n');
});

test("an export leaves out the rows outside the importer's scope, and those marked as deleted", async () => {
  const db = await databaseWith('sqlite', ['stock (shop text, sku text, gone boolean)']);
  const stock = (shop) =>
    importer('stock')
      .set('shop', shop)
      .map('sku')
      .keyedBy('shop', 'sku')
      .mode('sync')
      .saveWith({ softDelete: 'gone', deleteWhere: { shop } });
  await stock('north').run(db, { source: [{ sku: 'a' }, { sku: 'b' }] });
  await stock('south').run(db, { source: [{ sku: 'c' }] });
  await stock('north').run(db, { source: [{ sku: 'b' }] });
  const { path, read } = folderWith();
  await stock('north').export(db, { target: path('north.csv') });
  expect(read('north.csv')).toBe('sku\nb\n');
  expect(await valuesOf(db, 'stock', 'sku')).toEqual(['a', 'b', 'c']);
});

test('a stored row without a key is a reject, and by default the old file stays', async () => {
  const db = await databaseWith('sqlite');
  await importer('products').run(db, { source: [{ ean: '1', name: null }] });
  const { path, read, list } = folderWith({ 'a.csv': 'old' });
  const error = await failureOf(
    importer('products')
      .keyedBy('name')
      .export(db, { target: path('a.csv') }),
  );
  expect(error.message).toMatch(/name: the key has no value/);
  expect([list(), read('a.csv')]).toEqual([['a.csv'], 'old']);
});
