import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import * as rowpipe from 'rowpipe';
import { readerChecks, saverChecks, transformerChecks } from 'rowpipe/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { LOGIN } from '../apis/akeneo-server.ts';
import { jsonServer } from '../apis/json-server.ts';
import { createTables, SHOP, saverFor, tableOf } from '../relations/shop.ts';
import { ENGINES, freshUrl } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { LOOPBACK, webServer } from '../support/loopback.ts';
import { openFiles, openTransaction, workOn } from './probes.ts';

const { from } = rowpipe;
const covered = new Set();

function conforms(title, checks) {
  covered.add(title.split(' ')[0]);
  describe(title, () => test.each(checks)('$name', ({ run }) => run()));
}

const layout = { id: 8, name: 40 };
const rowsOf = async (batches) => {
  const rows = [];
  for await (const batch of batches) rows.push(...batch);
  return rows;
};

/** The running check's database, in which each of its targets is a new table. */
let current;
async function database(engine) {
  if (!current) {
    const url = await freshUrl(engine);
    current = { url, db: await rowpipe.connect(url), count: 0 };
    onTestFinished(async () => {
      await current.db.close();
      current = undefined;
    });
  }
  const table = `items${++current.count}`;
  await createTables(current.db, [`${table} (id integer primary key, name varchar(40))`]);
  return { ...current, table };
}
const heldOnDatabase = async () => openFiles().length + (await workOn(current.db, current.url));

const TEXTS = {
  csvReader: ['id,name\n', ({ id, name }) => `${id},${name}\n`, ''],
  jsonReader: ['[', (row) => `${row.id === '1' ? '' : ','}${JSON.stringify(row)}\n`, ']'],
  ndjsonReader: ['', (row) => `${JSON.stringify(row)}\n`, ''],
  xmlReader: [
    '<rows>',
    ({ id, name }) => `<row><id>${id}</id><name>${name}</name></row>\n`,
    '</rows>',
    { path: 'row' },
  ],
  fixedWidthReader: ['', ({ id, name }) => `${id.padEnd(8)}${name}\n`, '', { layout }],
};

for (const [name, [head, line, tail, options]] of Object.entries(TEXTS)) {
  async function* text(batches) {
    yield head;
    for await (const rows of batches) yield rows.map(line).join('');
    yield tail;
  }
  conforms(name, readerChecks({ create: (batches) => rowpipe[name](text(batches), options) }));
}

conforms(
  'xlsxReader',
  readerChecks({
    stored: true,
    held: () => openFiles().length,
    async create(batches) {
      const path = join(scratch(), 'rows.xlsx');
      await from(await rowsOf(batches)).to(rowpipe.xlsxSaver(path));
      return rowpipe.xlsxReader(path);
    },
  }),
);

function apiChecks(page, reader) {
  const answering = new Set();
  return readerChecks({
    held: () => answering.size,
    async create(batches) {
      const pages = batches[Symbol.asyncIterator]();
      let number = 0;
      const { origin } = await jsonServer(async (url, response) => {
        if (url.pathname.endsWith('/token')) return { access_token: 'a', refresh_token: 'r', expires_in: 3600 };
        answering.add(response.on('close', () => answering.delete(response)));
        const next = await pages.next().catch(() => void response.destroy());
        return next && page(next.value ?? [], next.done ? undefined : `${url.origin}${url.pathname}?page=${++number}`);
      });
      return reader(origin);
    },
  });
}

conforms(
  'restReader',
  apiChecks(
    (data, next) => ({ data, next }),
    (origin) => rowpipe.restReader(origin, { path: 'data', paging: { by: 'nextLink', path: 'next' }, retries: 0 }),
  ),
);
conforms(
  'akeneoReader',
  apiChecks(
    (items, href) => ({ _links: { next: href && { href } }, _embedded: { items } }),
    (origin) => rowpipe.akeneoReader(origin, { ...LOGIN, retries: 0 }),
  ),
);

const htmlRows = (path) =>
  [...readFileSync(path, 'utf8').matchAll(/<td>(\d+)<\/td><td>(\w+)</g)].map(([, id, name]) => ({ id, name }));
const UNWRITABLE = { id: '0', name: new Date(Number.NaN) };
const TOO_LONG = { id: '0', name: 'x'.repeat(41) };

for (const format of ['csv', 'json', 'ndjson', 'xml', 'xlsx', 'fixedWidth', 'html']) {
  const options = format === 'fixedWidth' ? { layout } : {};
  const saver = (location) => rowpipe[`${format}Saver`](location, options);
  const read = format === 'html' ? htmlRows : (path) => from(rowpipe[`${format}Reader`](path, options)).toArray();
  let folder;
  conforms(
    `${format}Saver`,
    saverChecks({
      badRow: UNWRITABLE,
      create() {
        folder = scratch();
        const path = join(folder, 'rows');
        return { saver: saver(path), stored: () => (existsSync(path) ? read(path) : []) };
      },
      stalled: () => saver(new Writable({ write() {} })),
      held: () => openFiles().length + readdirSync(folder).filter((name) => name !== 'rows').length,
    }),
  );
}

async function tableTarget(engine, makeSaver) {
  const { db, table } = await database(engine);
  const missing = (error) => (error.code === 'NOT_FOUND' ? [] : Promise.reject(error));
  return { saver: makeSaver(db, table), stored: () => tableOf(db, table).toArray().catch(missing) };
}

async function lockedTable(engine) {
  const { db, table } = await database(engine);
  await (await openTransaction(db)).query(`insert into ${table} values (1, 'in the way')`);
  return rowpipe.sqlSaver(db, table);
}

for (const engine of ENGINES) {
  const kind = engine === 'mongodb' ? 'mongo' : 'sql';
  conforms(
    `${kind}Reader on ${engine}`,
    readerChecks({
      stored: true,
      held: heldOnDatabase,
      async create(batches) {
        const { db, table } = await database(engine);
        await from(await rowsOf(batches)).to(saverFor(db, table));
        return rowpipe[`${kind}Reader`](db, table);
      },
    }),
  );
  for (const options of [{}, { key: 'id' }]) {
    conforms(
      `${kind}Saver on ${engine} with ${JSON.stringify(options)}`,
      saverChecks({
        badRow: engine === 'mongodb' ? UNWRITABLE : TOO_LONG,
        create: () => tableTarget(engine, (db, table) => saverFor(db, table, options)),
        stalled: ['postgres', 'mysql'].includes(engine) && !options.key ? () => lockedTable(engine) : undefined,
        held: heldOnDatabase,
      }),
    );
  }
}

const AROUND_TABLES = {
  tablesSaver: (db, table) => rowpipe.tablesSaver(db, [{ table, row: (row) => row }]),
  teeSaver: (db, table) => rowpipe.teeSaver(saverFor(db, table), rowpipe.csvSaver(join(scratch(), 'copy.csv'))),
  routeSaver: (db, table) => rowpipe.routeSaver(() => table, { [table]: saverFor(db, table) }),
};
for (const [name, makeSaver] of Object.entries(AROUND_TABLES)) {
  conforms(
    name,
    saverChecks({ badRow: TOO_LONG, create: () => tableTarget('sqlite', makeSaver), held: heldOnDatabase }),
  );
}

conforms(
  'functionSaver',
  saverChecks({
    badRow: UNWRITABLE,
    create() {
      const rows = [];
      const save = (row) => (row.id === '0' ? rowpipe.rejectRow('is bad') : rows.push(row));
      return { saver: rowpipe.functionSaver(save), stored: () => rows };
    },
  }),
);

const books = ['a', 'a', 'b', 'c', 'c', 'c', 'd', 'e', 'e'].map((book, index) => ({
  book,
  genre: `genre ${index % 4}`,
  pages: index % 4 === 3 ? 'many' : String(index),
  tags: ['new', 'old'].slice(index % 3),
  'shelf.row': index,
  press: { city: 'Oslo' },
}));
class Book {}
const PLAIN_STEPS = {
  mapFields: () => rowpipe.mapFields({ title: 'book', pages: { from: 'pages', convert: rowpipe.convert.integer() } }),
  validate: () => rowpipe.validate({ pages: 'required|integer', genre: 'distinct' }),
  'validate with a schema': () => rowpipe.validate(z.object({ pages: z.string().regex(/\d/) })),
  dedupe: () => rowpipe.dedupe({ key: 'book' }),
  expand: () => rowpipe.expand('tags', { as: 'tag' }),
  flatten: () => rowpipe.flatten(),
  nest: () => rowpipe.nest(),
  pivot: () => rowpipe.pivot({ from: 'genre', key: 'book' }),
  unpivot: () => rowpipe.unpivot({ columns: ['genre', 'pages'], as: 'value' }),
  toInstances: () => rowpipe.toInstances(Book),
  lookup: () => rowpipe.lookup([{ code: 'a', title: 'A' }], { from: 'book', match: 'code', take: { title: 'title' } }),
};
for (const [name, create] of Object.entries(PLAIN_STEPS)) {
  const holdsRows = name === 'pivot';
  conforms(name, transformerChecks({ rows: books, create, holdsRows, held: () => openFiles().length }));
}

async function downloading(answer) {
  const { origin } = await webServer((_request, response, url) => answer(response, url));
  return rowpipe.download({ from: 'book', to: scratch(), baseUrl: origin, allowPrivateHosts: [LOOPBACK] });
}
conforms(
  'download',
  transformerChecks({
    rows: books,
    // A stored name holds a digest of the address, and so of the port, which differs from server to server.
    async create() {
      const files = await downloading((response, url) =>
        response.writeHead(url.pathname === '/b' ? 404 : 200).end('x'),
      );
      const plain = (output) => ({
        ...output,
        rows: output.rows.map((row) => ({ ...row, book: row.book[0] })),
        rejects: output.rejects?.map((reject) => ({ ...reject, problems: [{ reason: 'is missing' }] })),
      });
      return {
        async open(context) {
          const step = await files.open(context);
          return { ...step, transform: async (batch) => plain(await step.transform(batch)) };
        },
      };
    },
    stalled: () => downloading(() => {}),
    held: () => openFiles().length,
  }),
);

const products = [1, 2, 1, 9, 2].map((id, index) => ({
  id,
  ean: String(index),
  category: `category ${id}`,
  category_id: id,
  tags: `tag ${id}`,
  lines: [{ sku: 'a' }],
}));
const category = { from: 'category', table: 'categories', match: 'name', as: 'category_id' };
const tags = { from: 'tags', separator: '|', table: 'tags', match: 'name', pivot: 'product_tags' };
const lines = { from: 'lines', table: 'lines' };
const RELATIONS = {
  relate: [category],
  'relate that creates': [{ ...category, createIfMissing: true }],
  unrelate: [category],
  'lookup in a table': [{ from: 'category', table: 'categories', match: 'name', take: { note: 'note' } }],
  relateMany: [tags],
  unrelateMany: [{ ...tags, owner: 'products' }],
  children: [lines],
  embedChildren: [{ ...lines, owner: 'products' }],
};
for (const [name, [options]] of Object.entries(RELATIONS)) {
  const create = async () => {
    const db = await rowpipe.connect('sqlite::memory:');
    onTestFinished(() => db.close());
    await createTables(db, [...SHOP, 'lines (ID, product_id integer references products (id), sku text)']);
    for (const id of [1, 2]) {
      await db.query(`insert into categories (name) values ('category ${id}')`);
      await db.query(`insert into tags (name) values ('tag ${id}')`);
      await db.query(`insert into products (ean) values ('${id}')`);
      await db.query(`insert into product_tags values (${id}, ${id})`);
      await db.query(`insert into lines (product_id, sku) values (${id}, 'a')`);
    }
    return rowpipe[name.split(' ')[0]](db, options);
  };
  conforms(name, transformerChecks({ rows: products, create }));
}

test('no exported reader or saver is left out', () => {
  const needsServer = (name) => name.startsWith('mongo') && !ENGINES.includes('mongodb');
  const adapters = Object.keys(rowpipe).filter((name) => /^(?!file)[a-z]\w+(Reader|Saver)$/.test(name));
  expect(adapters.filter((name) => !covered.has(name) && !needsServer(name))).toEqual([]);
});
