import { describeProblems, from } from '@rowpipe/core';
import { STORE } from '@rowpipe/databases/contracts';
import { sourceMap } from '@rowpipe/jobs/source-map';
import { mongoReader } from '@rowpipe/readers/mongo';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { sqlSaver } from '@rowpipe/savers/sql';
import { describe, expect, test } from 'vitest';
import { ENGINES, freshDatabase, SQL_ENGINES } from '../../support/databases.ts';

const link = (table, column, relationships?) => ({ table, parent_column: column, child_column: column, relationships });

const MAP = {
  model: 'Library\\Book',
  query: {
    table: 'volume',
    relationships: {
      Credit: link('credit', 'vid', { Person: link('person', 'pid') }),
      Text: link('text', 'vid'),
      Scan: link('scan', 'vid'),
    },
  },
  data_map: {
    id: 'vid',
    author: 'Credit.Person.name',
    title: 'Text.title',
    blurb: { body: 'Text.summary' },
    pages: [{ file: 'Scan.*.~concat(vid,/,sid,.png)', order: 'Scan.*.place' }],
  },
};

const OLD = {
  volume: [{ vid: 1 }, { vid: 2 }],
  credit: [{ vid: 1, pid: 7 }],
  person: [{ pid: 7, name: 'Zoë' }],
  text: [{ vid: 1, title: 'Tides', summary: 'On the sea' }],
  scan: [
    { sid: 10, vid: 1, place: 'first' },
    { sid: 11, vid: 1, place: 'last' },
  ],
};

async function fill(db, tables = OLD) {
  for (const [name, rows] of Object.entries(tables)) {
    const options = name === 'scan' ? { key: 'sid' } : {};
    await from(rows).to((db.engine === 'mongodb' ? mongoSaver : sqlSaver)(db, `old_${name}`, options));
  }
  return db;
}

const oldLibrary = async (engine, tables = OLD) => fill(await freshDatabase(engine), tables);

function newLibrary(engine) {
  const id = { sqlite: 'integer', postgres: 'serial', mysql: 'integer auto_increment' }[engine];
  const order = engine === 'mysql' ? '`order`' : '"order"';
  return freshDatabase(
    engine,
    'create table books (id integer primary key, author text, title text, stock integer)',
    `create table book_pages (id ${id} primary key, book integer, file text, ${order} varchar(5), foreign key (book) references books (id))`,
    'create table blurbs (book_id integer primary key, body text)',
  );
}

const BOOKS = [
  {
    id: 1,
    author: 'Zoë',
    title: 'Tides',
    blurb: { body: 'On the sea' },
    pages: [
      { file: '1/10.png', order: 'first' },
      { file: '1/11.png', order: 'last' },
    ],
  },
  { id: 2, author: null, title: null, blurb: null, pages: [] },
];

async function rejectsOf(map, source, target, options = {}) {
  const rejects: string[] = [];
  await map.run(source, target, {
    ...options,
    maxErrors: 9,
    onReject: ({ problems }) => rejects.push(describeProblems(problems)),
  });
  return rejects;
}

test.each(ENGINES)('a query reads each relationship as the map uses it, on %s', async (engine) => {
  const map = sourceMap(MAP, { prefix: 'old_' });
  const rows = await map.read(await oldLibrary(engine));
  expect(await rows.first()).toMatchObject({ Credit: { Person: { pid: 7 } }, Scan: [{ sid: 10 }, { sid: 11 }] });
  expect(await rows.through(map).toArray()).toEqual(BOOKS);
});

test.each(SQL_ENGINES)(
  'a map migrates tables inside one database, and again changes nothing, on %s',
  async (engine) => {
    const db = await fill(await newLibrary(engine));
    const run = () =>
      sourceMap(MAP, { prefix: 'old' }).run(db, db, { batchSize: 1, targetOptions: { mode: 'update' } });
    expect(await run()).toMatchObject({ read: 2, inserted: 2, notices: [] });
    expect(await db.query('select author, title from books order by id')).toEqual([
      { author: 'Zoë', title: 'Tides' },
      { author: null, title: null },
    ]);
    expect(await db.query('select * from book_pages order by id')).toMatchObject(
      BOOKS[0].pages.map((page) => ({ ...page, book: 1 })),
    );
    expect(await db.query('select * from blurbs')).toEqual([{ book_id: 1, body: 'On the sea' }]);
    expect(await run()).toMatchObject({ unchanged: 2 });
  },
);

test.each(ENGINES.filter((engine) => engine === 'mongodb'))('%s keeps children in their document', async (engine) => {
  const target = await freshDatabase(engine);
  await sourceMap(MAP, { prefix: 'old_' }).run(await oldLibrary('sqlite'), target);
  expect(await from(mongoReader(target, 'books')).toArray()).toMatchObject(
    BOOKS.map((book) => ({ ...book, id: BigInt(book.id) })),
  );
});

test.each(ENGINES.filter((engine) => engine === 'mongodb'))(
  "a %s source does not limit the target's transaction",
  async (engine) => {
    const map = sourceMap(MAP, { prefix: 'old_' });
    const report = await map.run(await oldLibrary(engine), await newLibrary('sqlite'), { transaction: 'chunk' });
    expect(report).toMatchObject({ inserted: 2, notices: [] });
  },
);

test('a batch takes one lookup for each relationship', async () => {
  const db = await oldLibrary('sqlite', { ...OLD, volume: Array.from({ length: 50 }, (_, vid) => ({ vid })) });
  const store = db[STORE];
  const { session } = store;
  const tables: string[] = [];
  store.session = async (context) => {
    const real = await session(context);
    const find = (table, ...rest) => tables.push(table) && real.find(table, ...rest);
    return { find };
  };
  expect(await (await sourceMap(MAP, { prefix: 'old_' }).read(db)).count()).toBe(50);
  expect(tables).toEqual(['old_credit', 'old_person', 'old_text', 'old_scan']);
});

test('several rows where the map reads one are a reject, and a position picks one', async () => {
  const source = await oldLibrary('sqlite', {
    ...OLD,
    text: [...OLD.text, { vid: 1, title: 'Gezeiten', summary: '' }],
  });
  const target = await newLibrary('sqlite');
  const mapOf = (title) => sourceMap({ ...MAP, data_map: { id: 'vid', title } }, { prefix: 'old_' });
  expect(await rejectsOf(mapOf('Text.title'), source, target)).toEqual([
    expect.stringContaining('Text.title: is in a list of 2'),
  ]);
  await mapOf('Text.1.title').run(source, target, { targetOptions: { key: 'id' } });
  expect(await target.query('select title from books where id = 1')).toEqual([{ title: 'Gezeiten' }]);
});

test("the database's rejects name source columns, and sync spares their stored rows", async () => {
  const db = await newLibrary('sqlite');
  await db.query('insert into books (id) values (1), (2), (3)');
  const data_map = { id: 'No.~int()', stock: 'Qty', pages: [{ order: 'Scan.*.place' }] };
  const rows = [{ No: '1', Qty: 'many' }, { No: '2', Scan: [{ place: 'a' }, { place: 'too long' }] }, { No: '4' }];
  const rejects = await rejectsOf(sourceMap({ model: 'Book', data_map }), rows, db, {
    targetOptions: { mode: 'sync' },
  });
  expect(rejects).toEqual([
    expect.stringMatching(/^Qty: "many"/),
    expect.stringMatching(/^Scan\.1\.place: "too long"/),
  ]);
  expect(await db.query('select id from books')).toEqual([{ id: 1 }, { id: 2 }, { id: 4 }]);
});

test('a name that a database lacks is told with its place in the map', async () => {
  const source = await oldLibrary('sqlite');
  const target = await newLibrary('sqlite');
  const run = (changes) => sourceMap({ ...MAP, ...changes }, { prefix: 'old_' }).run(source, target);
  const relationships = { Text: link('txt', 'vid'), Scan: { ...link('scan', 'vid'), child_column: 'vidd' } };
  await expect(run({ query: { table: 'volume', relationships } })).rejects.toThrow(
    /^query.relationships.Text.table: .*"old_text"\?\nquery.relationships.Scan.child_column: .*"vid"\?$/,
  );
  await expect(run({ data_map: { titel: 'vid', pages: [{ fil: 'vid' }], notes: [{ a: 'vid' }] } })).rejects.toThrow(
    /^data_map.titel: .*"title"\?\ndata_map.pages\[0\].fil: .*"file"\?\ndata_map.notes: books has no column/,
  );
  await expect(run({ query: undefined })).rejects.toMatchObject({ field: 'query' });
  await expect(run({ model: undefined })).rejects.toMatchObject({ field: 'model' });
  await expect(run({ model: 'Boook' })).rejects.toThrow('Did you mean "books"?');
});

describe('models', () => {
  test.each([
    ['App\\Models\\OrderLine', [], 'order_lines'],
    ['Category', [], 'categories'],
    ['App\\Person', [], 'people'],
    ['App\\Box', ['box'], 'box'],
    ['App\\Box', ['box', 'Boxes'], 'Boxes'],
    ['stock', [], 'stock'],
  ])('%s, among the tables %j, stands for %s', async (model, tables, expected) => {
    const db = await freshDatabase('sqlite', ...tables.map((name) => `create table ${name} (id integer)`));
    await sourceMap({ model, data_map: { id: 'id' } }).run([{ id: 1 }], db);
    expect(await db.query(`select id from ${expected}`)).toEqual([{ id: 1 }]);
  });

  const data_map = {
    id: 'id',
    title: 'title',
    author: 'author',
    blurb: { body: 'title' },
    scans: [{ file: 'scan.*', id: 'id' }],
  };
  const row = { id: 1, title: null, author: 'Li', scan: ['a'] };

  test('a model chooses the table, columns, defaults and relations', async () => {
    const db = await newLibrary('sqlite');
    const models = {
      Item: {
        table: 'books',
        columns: ['id', 'title'],
        defaults: { title: 'Untitled', stock: 0 },
        relations: {
          scans: { type: 'hasMany', model: { table: 'book_pages', columns: ['file'], defaults: { order: 'any' } } },
        },
      },
    };
    const run = () =>
      sourceMap({ model: 'App\\Item', data_map }, { models }).run([row], db, { targetOptions: { mode: 'update' } });
    const { notices } = await run();
    expect(notices.map(({ message }) => message.split(' ')[0])).toEqual([
      'data_map.author',
      'data_map.blurb',
      'data_map.scans[0].id',
    ]);
    expect(await db.query('select * from books')).toEqual([{ id: 1, author: null, title: 'Untitled', stock: 0 }]);
    expect(await db.query('select * from book_pages')).toEqual([{ id: 1, book: 1, file: 'a', order: 'any' }]);
    await db.query('update books set stock = 5');
    expect(await run()).toMatchObject({ unchanged: 1 });
  });

  test('a model with no relations allows none', async () => {
    const db = await newLibrary('sqlite');
    const { notices } = await sourceMap(
      { model: 'Book', data_map },
      { models: { Book: { table: 'books', relations: {} } } },
    ).run([{ ...row, title: 'T' }], db);
    expect(notices.map(({ message }) => message.split(' ')[0])).toEqual(['data_map.blurb', 'data_map.scans']);
    expect(await db.query('select author, (select count(*) from blurbs) as blurbs from books')).toEqual([
      { author: 'Li', blurbs: 0 },
    ]);
  });

  test('a model relates rows by their natural keys', async () => {
    const db = await freshDatabase(
      'sqlite',
      'create table people (id integer primary key, name text)',
      'create table tags (id integer primary key, name text)',
      'create table books (id integer primary key, person_id integer references people)',
      'create table book_tags (book_id integer references books, tag_id integer references tags)',
    );
    const relations = {
      author: { type: 'belongsTo', table: 'people', match: 'name', as: 'person_id', createIfMissing: true },
      tags: { type: 'belongsToMany', table: 'tags', match: 'name' },
    };
    await db.query("insert into tags values (5, 'sea')");
    const map = sourceMap(
      { model: 'Book', data_map: { id: 'id', author: 'by.name', tags: 'tag.*.label' } },
      { models: { books: { table: 'books', relations } } },
    );
    const rows = [
      { id: 1, by: { name: 'Li' }, tag: [{ label: 'sea' }] },
      { id: 2, by: null, tag: [{ label: 'air' }] },
    ];
    expect(await rejectsOf(map, rows, db)).toEqual([expect.stringMatching(/^tag\.\*\.label: "air"/)]);
    expect(
      await db.query('select name, tag_id from books join people on people.id = person_id join book_tags'),
    ).toEqual([{ name: 'Li', tag_id: 5 }]);
  });
});
