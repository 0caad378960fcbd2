import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import * as everything from 'rowpipe';
import { readerChecks, saverChecks } from 'rowpipe/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import { LOGIN } from '../readers/akeneo/akeneo-server.ts';
import { jsonServer } from '../readers/rest/json-server.ts';
import { createTables, saverFor, tableOf } from '../relations/shop.ts';
import { ENGINES, freshUrl } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { openFiles, openTransaction, workOn } from './probes.ts';

const rowpipe = { ...everything };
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
let current: { url: string; db: everything.Database; count: number } | undefined;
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

for (const format of ['xlsx', 'parquet']) {
  conforms(
    `${format}Reader`,
    readerChecks({
      stored: true,
      held: () => openFiles().length,
      async create(batches) {
        const path = join(scratch(), `rows.${format}`);
        await from(await rowsOf(batches)).to(rowpipe[`${format}Saver`](path));
        return rowpipe[`${format}Reader`](path);
      },
    }),
  );
}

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
const TEXT_COLUMNS = ['id', 'name'].map((name) => ({ name, type: { kind: 'text' } }));
const asText = (saver) => ({
  ...saver,
  open: (context) => saver.open({ ...context, shape: { columns: TEXT_COLUMNS } }),
});
const TOO_LONG = { id: '0', name: 'x'.repeat(41) };

for (const format of ['csv', 'json', 'ndjson', 'xml', 'xlsx', 'parquet', 'fixedWidth', 'html']) {
  const options = format === 'fixedWidth' ? { layout } : {};
  const plain = (location) => rowpipe[`${format}Saver`](location, options);
  // Without declared types, Parquet's rows wait on disk for the last one, so a stalled stream has nothing to slow.
  const saver = (location) =>
    format === 'parquet' && typeof location !== 'string' ? asText(plain(location)) : plain(location);
  const read = format === 'html' ? htmlRows : (path) => from(rowpipe[`${format}Reader`](path, options)).toArray();
  let folder: string;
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

test('no exported reader or saver is left out', () => {
  const needsServer = (name) => name.startsWith('mongo') && !ENGINES.includes('mongodb');
  const adapters = Object.keys(rowpipe).filter((name) => /^(?!file)[a-z]\w+(Reader|Saver)$/.test(name));
  expect(adapters.filter((name) => !covered.has(name) && !needsServer(name))).toEqual([]);
});
