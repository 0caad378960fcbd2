import assert from 'node:assert/strict';
import { nodePeer, program } from '../contenders.mjs';
import { distant, filled, mariadb, mongodb, postgres, sqlite } from '../databases.mjs';
import { digest, digestOfInput, here, orders } from '../inputs.mjs';
import { copyInto, load, relational, upsert } from '../jobs.mjs';
import { dltImporter, pgloader, slingImporter } from '../loaders.mjs';
import { german, storedBeforeSync } from '../variants.mjs';

const POSTGRES = { open: () => postgres(), loader: 'psql \\copy' };
const DISTANT = { ...POSTGRES, open: async () => distant(await postgres()) };
const MARIADB = { open: () => mariadb(), loader: 'LOAD DATA' };
const SQLITE = { open: sqlite, loader: 'sqlite3 .import' };

/**
 * A line that sets `command` against the engine's own loader on the clean CSV file.
 * `command` and `more`, which adds to the line, are given `{ db, csv, rows, folder }`.
 */
const loading =
  ({ open, loader }, most, command, more) =>
  async ({ rows, folder }) => {
    const [db, csv] = [await open(folder), await orders(rows)];
    const given = { db, csv, rows, folder };
    const job = load(db, csv, await command(given));
    const { peers, ...rest } = (await more?.(given)) ?? {};
    return { most, ...job, peers: { [loader]: { command: db.loader(csv) }, ...peers }, ...rest };
  };

const plain = ({ db, csv }) => copyInto(db, csv);
const importer = ({ db, csv }) => program('importer', csv, db.url);
const mapped = ({ db, csv }) => program('mapped', csv, db.url);
const resumable = ({ db, csv }) => copyInto(db, csv, '--resume');
const knex = ({ db, csv }) => ({ 'csv-parse + Knex': { command: nodePeer('knex', csv, db.url), once: true } });

const byHand = (db, input, ...files) => ({
  command: [...db.client, '--single-transaction', ...files.flatMap((file) => ['-f', here(`sql/${file}-by-hand.sql`)])],
  input,
});

const relationalImport =
  ({ open }, most) =>
  async ({ rows }) => {
    const [db, csv] = [await open(), await orders(rows / 5)];
    return { most, megabytes: 250, ...relational(db, csv), peers: { 'SQL by hand': byHand(db, csv, 'relational') } };
  };

export const IMPORTS = {
  'Importer into PostgreSQL': loading(POSTGRES, 1.4, importer, ({ db, csv, rows, folder }) => ({
    peers: {
      Sling: () => slingImporter(db, csv, folder),
      'dlt (a fifth of the rows)': async () => dltImporter(db, await orders(rows / 5)),
    },
  })),
  'Importer into MariaDB': loading(MARIADB, 1.4, importer),
  'Importer into SQLite': loading(SQLITE, 2, importer),
  'CSV to PostgreSQL, no steps': loading(POSTGRES, 1.1, plain, (given) => ({
    slowPeers: { pgloader: () => pgloader(given.db, given.csv, given.folder), ...knex(given) },
  })),
  'CSV to PostgreSQL, through mapFields': loading(POSTGRES, 1.2, mapped),
  'German CSV to PostgreSQL': loading(POSTGRES, 1.4, async ({ db, rows }) => copyInto(db, await german(rows))),
  'NDJSON to PostgreSQL': loading(POSTGRES, 1.6, async ({ db, rows }) => copyInto(db, await orders(rows, 'ndjson'))),
  'CSV to PostgreSQL, into a new table': loading(POSTGRES, 1.6, plain, (given) => ({
    rowpipe: {
      command: plain(given),
      before() {
        given.db.reset();
        given.db.ask('drop table orders');
      },
    },
  })),
  'CSV to PostgreSQL, with --resume': loading(POSTGRES, 1.4, resumable),
  'CSV to PostgreSQL, with --scope': loading(POSTGRES, 1.2, plain, ({ db, csv }) => ({
    rowpipe: {
      command: copyInto(db, csv, '--scope', 'tenant_id=7'),
      before() {
        db.reset();
        db.ask('alter table orders add tenant_id int not null');
      },
    },
  })),
  'PostgreSQL to PostgreSQL': async ({ rows }) => {
    const [db, csv] = [await postgres(), await orders(rows)];
    const source = await filled(postgres, csv);
    const pipe = '"$0" -Xq "$1" -c "copy orders to stdout" | "$0" -Xq "$2" -c "copy orders from stdin"';
    const peers = { 'psql piped into psql': { command: ['sh', '-c', pipe, db.client[0], source.url, db.url] } };
    return { most: 1.3, ...load(db, csv, copyInto(db, source.url)), peers };
  },
  'Upsert through mapFields': async ({ rows }) => {
    const db = await postgres();
    const peers = { 'COPY and merge by hand': byHand(db, await orders(rows), 'upsert') };
    return { most: 1.3, ...(await upsert(db, rows)), peers };
  },
  'Sync through mapFields': async ({ rows }) => {
    const db = await postgres();
    const peers = { 'COPY, merge and delete by hand': byHand(db, await orders(rows), 'upsert', 'delete') };
    return { most: 1.3, ...(await upsert(db, rows, { stored: storedBeforeSync, options: { mode: 'sync' } })), peers };
  },
  'Relational import, a fifth of the rows': relationalImport(POSTGRES, 1.15),
  'At 20 ms: no steps': loading(DISTANT, 1.3, plain),
  'At 20 ms: through mapFields': loading(DISTANT, 1.5, mapped),
  'At 20 ms: with --resume': loading(DISTANT, 2.5, resumable),
  'At 20 ms: relational import, a fifth of the rows': relationalImport(DISTANT, 1.5),
  'CSV to SQLite, no steps': loading(SQLITE, 1.8, plain, ({ db, csv }) => ({
    slowPeers: { 'csv-parse + better-sqlite3': { command: nodePeer('better-sqlite3', csv, db.path), once: true } },
  })),
};

export const MORE_IMPORTS = {
  'CSV to MariaDB, no steps': loading(MARIADB, 1.4, plain, (given) => ({ slowPeers: knex(given) })),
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
};
