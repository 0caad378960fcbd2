import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rowpipe, sling } from '../contenders.mjs';
import { mariadb, need, postgres } from '../databases.mjs';
import { here } from '../inputs.mjs';
import { run } from '../measure.mjs';

/** Twice `rows` in all. `n` counts from 1, and `day` is SQL for a date that depends on it. */
const contents = (rows, day) => ({
  customers: [rows / 5, `n, concat('Customer Müller ', n), concat('customer', n, '@example.com'), ${day}`],
  products: [
    rows / 10,
    `n, concat('SKU-', n), n % 9973 / 100.0, concat('A product that is described as ', md5(concat(n)))`,
  ],
  orders: [
    rows / 2,
    `n, 1 + n * 7 % ${rows / 5}, 'paid', ${day}, case when n % 3 = 0 then concat('Leave at door ', n) end`,
  ],
  order_lines: [rows, `n, 1 + n % ${rows / 2}, 1 + n * 13 % ${rows / 10}, 1 + n % 9, n % 9973 / 100.0`],
  payments: [rows / 5, `n, n * 2, n % 99991 / 100.0, md5(concat(n))`],
});

const SUMS = `select (select sum(id + char_length(name) + char_length(email) + extract(day from joined)) from customers),
  (select sum(id + price + char_length(description)) from products),
  (select sum(id + customer_id + coalesce(char_length(note), 0) + extract(day from ordered_on)) from orders),
  (select sum(id + order_id + product_id + quantity + price) from order_lines),
  (select sum(id + order_id + amount + char_length(reference)) from payments)`;

const sumsOf = (db, first = '') =>
  db
    .ask(first + SUMS)
    .split(/[|\t]/)
    .map(Number);

const nameOf = ({ url }) => new URL(url).pathname.slice(1);

const ENGINES = {
  postgres: {
    open: postgres,
    day: "date '2020-01-01' + n % 1500",
    numbers: (count) => `generate_series(1, ${count}) n`,
  },
  mariadb: {
    open: mariadb,
    day: "date '2020-01-01' + interval n % 1500 day",
    numbers: (count) => `(select seq as n from seq_1_to_${count}) numbers`,
  },
};

/** Filled once for all lines. */
async function shop(engine, rows) {
  const { open, day, numbers } = engine;
  if (engine.filled) return engine.filled;
  const db = await open('shop');
  db.reset();
  db.ask('drop table orders');
  run(db.client, { input: here('sql/shop.sql') });
  for (const [table, [count, values]] of Object.entries(contents(rows, day))) {
    db.ask(`insert into ${table} select ${values} from ${numbers(count)}`);
  }
  db.settle?.();
  engine.filled = db;
  return db;
}

/** A line that copies the shop into an empty PostgreSQL database. `more` is given both databases and the folder. */
const copying =
  (engine, most, more) =>
  async ({ rows, folder }) => {
    const [source, target] = [await shop(engine, rows), await postgres()];
    // pgloader makes a schema with the name of the source's database.
    const holdsRows = () =>
      assert.deepEqual(sumsOf(target, `set search_path = public, ${nameOf(source)};`), sumsOf(source));
    const count = (sql) => Number(target.ask(`select count(*) from ${sql}`));
    return {
      most,
      megabytes: 250,
      pairs: 3,
      before() {
        target.reset();
        target.ask('drop table orders');
      },
      check() {
        holdsRows();
        assert.equal(count("pg_constraint where contype = 'f'"), 4);
        assert.equal(count("pg_indexes where schemaname <> 'pg_catalog'"), 11);
      },
      rowpipe: { command: rowpipe('copy', source.url, target.url, '--all-tables') },
      ...more({ source, target, folder, holdsRows }),
    };
  };

function slingCopy({ source, target, folder, holdsRows }) {
  const file = join(folder, 'replication.json');
  const streams = { [`${nameOf(source)}.*`]: {} };
  const defaults = { mode: 'full-refresh', object: 'public.{stream_table}' };
  writeFileSync(file, JSON.stringify({ source: 'SOURCE', target: 'TARGET', defaults, streams }));
  const env = {
    SOURCE: source.url.replace(/^mysql/, 'mariadb'),
    TARGET: `${target.url}?sslmode=disable`,
    SLING_HOME_DIR: join(folder, 'sling'),
    SLING_DISABLE_TELEMETRY: 'true',
    SLING_LOADED_AT_COLUMN: 'false',
  };
  // Sling builds no keys or indexes, so it does less than the others.
  return { command: [sling(), 'run', '-r', file], env, check: holdsRows };
}

export const WHOLE_DATABASES = {
  'Five tables, PostgreSQL to PostgreSQL': copying(ENGINES.postgres, 1.3, ({ source, target }) => {
    const pipe = 'dump=$1 source=$2; shift 2; "$dump" "$source" | "$@"';
    const dump = need('pg_dump', 'apt-get install postgresql-client');
    return {
      pairs: 5,
      peers: {
        'pg_dump into psql': {
          command: ['bash', '-o', 'pipefail', '-c', pipe, '-', dump, source.url, ...target.client],
        },
      },
    };
  }),
  'Five tables, MariaDB to PostgreSQL, against pgloader': copying(
    ENGINES.mariadb,
    0.5,
    ({ source, target, folder }) => ({
      peers: {
        pgloader: () => ({
          command: [
            need('pgloader'),
            '--quiet',
            '--root-dir',
            join(folder, 'pgloader'),
            source.url,
            `${target.url}?sslmode=disable`,
          ],
        }),
      },
    }),
  ),
  'Five tables, MariaDB to PostgreSQL, against Sling': copying(ENGINES.mariadb, 0.5, (given) => ({
    peers: { Sling: () => slingCopy(given) },
  })),
};
