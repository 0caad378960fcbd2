import assert from 'node:assert/strict';
import { join } from 'node:path';
import { holds, nodePeer, program, pythonPeer, rowpipe, sling } from '../contenders.mjs';
import { mariadb, mongodb, need, postgres, sqlite } from '../databases.mjs';
import { csvRows, digest, digestOfInput, here, orders, variant } from '../inputs.mjs';
import { run } from '../measure.mjs';

const copyInto = (db, csv, ...flags) => rowpipe('copy', csv, db.url, '--table', 'orders', ...flags);

const NATIVE = {
  postgres: (db, csv) => [...db.client, '-c', `\\copy orders from '${csv}' csv header`],
  mariadb: (db, csv) => [
    ...db.client,
    '-e',
    `load data local infile '${csv}' into table orders character set utf8mb4 fields terminated by ',' optionally enclosed by '"' escaped by '' ignore 1 lines`,
  ],
  sqlite: (db, csv) => [...db.client, `.import --csv --skip 1 '${csv}' orders`],
};

/** Each job gives what is the same for every contender, and rowpipe's command. */
export const load = (db, csv) => ({
  before: () => db.reset(),
  check: holds(csv, () => db.digest()),
  rowpipe: { command: copyInto(db, csv) },
});

/** A third of the rows are new, a third differ from the stored ones, and a third are the same. */
export async function upsert(db, rows) {
  const csv = await orders(rows);
  const stored = await variant(
    'stored',
    rows,
    (row, id) => id % 3 > 0 && { ...row, quantity: id % 3 === 1 ? 0 : row.quantity },
  );
  const before = () => {
    db.reset();
    run([...NATIVE.postgres(db, stored), '-c', 'vacuum analyze orders', '-c', 'checkpoint']);
  };
  return {
    before,
    check: holds(csv, () => db.digest()),
    rowpipe: { command: copyInto(db, csv, '--key', 'id', '--on-duplicate', 'update') },
  };
}

export function relational(db, csv) {
  const check = async () => {
    const expected = { sales: 0, links: 0, letters: 0 };
    for await (const { tags, category } of csvRows(csv)) {
      expected.sales++;
      expected.links += tags.split('|').length;
      expected.letters += tags.replaceAll('|', '').length + category.length;
    }
    const [sales, links, letters] = db
      .ask(
        `select s.n, l.n, s.letters + l.letters
         from (select count(*) n, sum(length(name)) letters from sales join categories c on c.id = category_id) s,
              (select count(*) n, sum(length(name)) letters from sale_tags join tags t on t.id = tag_id) l`,
      )
      .split('|')
      .map(Number);
    assert.deepEqual({ sales, links, letters }, expected);
  };
  return {
    before: () => db.reset('relational-schema.sql'),
    check,
    rowpipe: { command: program('relational', csv, db.url) },
  };
}

export function exporting(db, engine, csv, folder) {
  const output = join(folder, 'export.csv');
  db.reset();
  run(NATIVE[engine](db, csv));
  if (engine === 'postgres') db.ask('vacuum analyze orders');
  return {
    output,
    check: holds(csv, () => digest(csvRows(output))),
    rowpipe: { command: rowpipe('copy', db.url, output, '--table', 'orders') },
  };
}

/** `rule` is SQL that gives the table what refuses the spoilt rows. The clean load has it too. */
async function withBadRows({ rows, folder }, name, spoil, rule = 'select') {
  const db = await postgres();
  const clean = await orders(rows);
  const csv = await variant(name, rows, (row, id) => (id % 100 === 0 ? spoil(row) : row));
  const good = await variant('good', rows, (row, id) => id % 100 > 0 && row);
  const rejects = join(folder, 'rejects.csv');
  const check = async () => {
    await holds(good, () => db.digest())();
    assert.equal((await digest(csvRows(rejects))).rows, rows / 100);
  };
  const { rowpipe: cleanLoad, ...job } = load(db, clean);
  return {
    ...job,
    before() {
      db.reset();
      db.ask(rule);
    },
    most: 2,
    rowpipe: { command: copyInto(db, csv, '--rejects', rejects), exitCode: 3, check },
    peers: { 'a clean load': cleanLoad },
  };
}

const negative = (row) => ({ ...row, quantity: -1 });

export const DATABASES = {
  'CSV to PostgreSQL': async ({ rows, folder }) => {
    const [db, csv] = [await postgres(), await orders(rows)];
    const { hostname, port, username, pathname } = new URL(db.url);
    const pgloader = `postgresql://${username}@${hostname}:${port || 5432}${pathname}?sslmode=disable&tablename=orders`;
    const quiet = { SLING_DISABLE_TELEMETRY: 'true', SLING_HOME_DIR: folder, RUNTIME__DLTHUB_TELEMETRY: 'false' };
    const peers = {
      'psql \\copy': { command: NATIVE.postgres(db, csv) },
      Sling: () => ({
        command: [
          sling(),
          'run',
          '--src-stream',
          `file://${csv}`,
          '--tgt-conn',
          `${db.url}?sslmode=disable`,
          '--tgt-object',
          'public.orders',
          '--mode',
          'truncate',
        ],
        env: quiet,
        once: true,
      }),
      pgloader: () => ({
        command: [
          need('pgloader'),
          '--root-dir',
          folder,
          '--type',
          'csv',
          ...['skip header = 1', "fields terminated by ','", 'fields escaped by double-quote'].flatMap((one) => [
            '--with',
            one,
          ]),
          csv,
          pgloader,
        ],
        once: true,
      }),
      'csv-parse + Knex': { command: nodePeer('knex', csv, db.url), once: true },
      dlt: () => ({
        command: pythonPeer('dlt', csv, db.url),
        env: quiet,
        check: holds(csv, () => db.digest('dlt.orders')),
        once: true,
      }),
    };
    return { most: 1.3, ...load(db, csv), peers };
  },
  'CSV to PostgreSQL, through a step': async ({ rows }) => {
    const [db, csv] = [await postgres(), await orders(rows)];
    const peers = { 'psql \\copy': { command: NATIVE.postgres(db, csv) } };
    return { ...load(db, csv), rowpipe: { command: program('with-step', csv, db.url) }, peers };
  },
  'CSV to MariaDB': async ({ rows }) => {
    const [db, csv] = [await mariadb(), await orders(rows)];
    const peers = {
      'LOAD DATA': { command: NATIVE.mariadb(db, csv) },
      'csv-parse + Knex': { command: nodePeer('knex', csv, db.url), once: true },
    };
    return { most: 1.4, ...load(db, csv), peers };
  },
  'CSV to SQLite': async ({ rows, folder }) => {
    const [db, csv] = [sqlite(folder), await orders(rows)];
    const peers = {
      'sqlite3 .import': { command: NATIVE.sqlite(db, csv) },
      'csv-parse + better-sqlite3': { command: nodePeer('better-sqlite3', csv, db.path), once: true },
    };
    return { most: 1.7, ...load(db, csv), peers };
  },
  'CSV to MongoDB': async ({ rows }) => {
    const [db, csv] = [await mongodb(), await orders(rows)];
    const check = async () => assert.deepEqual(await digest(db.rows()), await digestOfInput(csv));
    return {
      most: 1.2,
      ...load(db, csv),
      check,
      peers: { 'uDSV + insertMany': { command: nodePeer('insertMany', csv, db.url) } },
    };
  },
  'Upsert into PostgreSQL': async ({ rows }) => {
    const db = await postgres();
    const byHand = { command: [...db.client, '-f', here('sql/upsert-by-hand.sql')], input: await orders(rows) };
    return { most: 1.5, ...(await upsert(db, rows)), peers: { 'COPY and merge by hand': byHand } };
  },
  'CSV to PostgreSQL, 1% bad values': (settings) =>
    withBadRows(settings, 'bad-values', (row) => ({ ...row, price: `${row.price}x` })),
  'CSV to PostgreSQL, 1% refused by a unique key': (settings) =>
    withBadRows(settings, 'bad-keys', (row) => ({ ...row, id: 1 })),
  'CSV to PostgreSQL, 1% refused by a check': (settings) =>
    withBadRows(settings, 'negative', negative, 'alter table orders add check (quantity > 0)'),
  'CSV to PostgreSQL, 1% refused by a foreign key': (settings) =>
    withBadRows(
      settings,
      'negative',
      negative,
      `create table sizes (n int primary key); insert into sizes select generate_series(1, 20);
       alter table orders add foreign key (quantity) references sizes`,
    ),
  'CSV to PostgreSQL, 1% refused by a trigger': (settings) =>
    withBadRows(
      settings,
      'negative',
      negative,
      `create function positive() returns trigger language plpgsql as
         'begin if new.quantity < 0 then raise ''the quantity is negative''; end if; return new; end';
       create trigger positive before insert on orders for each row execute function positive()`,
    ),
  'Relational import, a fifth of the rows': async ({ rows }) => {
    const [db, csv] = [await postgres(), await orders(rows / 5)];
    const byHand = { command: [...db.client, '-f', here('sql/relational-by-hand.sql')], input: csv };
    return { most: 1.5, megabytes: 250, ...relational(db, csv), peers: { 'SQL by hand': byHand } };
  },
  'PostgreSQL to CSV': async ({ rows, folder }) => {
    const db = await postgres();
    const { output, ...job } = exporting(db, 'postgres', await orders(rows), folder);
    return {
      most: 1.5,
      // So short a run is at the mercy of the moment.
      runs: 15,
      ...job,
      peers: { 'psql \\copy': { command: [...db.client, '-c', `\\copy orders to '${output}' csv header`] } },
    };
  },
  'MariaDB to CSV': async ({ rows, folder }) => {
    const db = await mariadb();
    const { output, ...job } = exporting(db, 'mariadb', await orders(rows), folder);
    // The client writes only its own tab-separated text, a row a line.
    const check = () => assert.equal(Number.parseInt(run(['wc', '-l', output]), 10), rows + 1);
    return {
      most: 2,
      ...job,
      peers: {
        'mariadb --batch': {
          command: [...db.client, '--quick', '--batch', '-e', 'select * from orders'],
          output,
          check,
        },
      },
    };
  },
  'SQLite to CSV': async ({ rows, folder }) => {
    const db = sqlite(folder);
    const { output, ...job } = exporting(db, 'sqlite', await orders(rows), folder);
    return {
      most: 2,
      ...job,
      peers: { 'sqlite3 -csv': { command: [...db.client, '-csv', '-header', 'select * from orders'], output } },
    };
  },
};
