import { from } from '@rowpipe/core';
import { mongoSaver } from '@rowpipe/savers/mongo';
import { sqlSaver } from '@rowpipe/savers/sql';
import { freshMongo } from '../mongo/fresh-mongo.ts';
import { ENGINES, freshDatabase, SQL_ENGINES } from '../support/databases.ts';

const MONGO = ENGINES.includes('mongodb') ? ['mongodb replica set', 'mongodb standalone'] : [];
export const TARGETS = [...SQL_ENGINES, ...MONGO];
export const WITH_TRANSACTIONS = TARGETS.filter((target) => target !== 'mongodb standalone');

const FIELDS = ['id', 'code', 'part', 'name', 'email', 'stock', 'updated_at', 'deleted_at'];

/**
 * The table `items`, alike on every engine and holding `rows`: `id` is required and unique, `email` is unique,
 * `stock` cannot be negative, and `code` and `part` have no index. It is filled and read without rowpipe's adapters.
 */
export async function freshTable(target: string, rows = []) {
  const table = target.startsWith('mongodb') ? await collection(target) : await sqlTable(target);
  if (rows.length > 0) await table.reset(rows);
  return {
    ...table,
    /** All or nothing where the target can do that, which is the default only on SQL. */
    save: (source, options = {}, run = {}) => {
      const whole = target === 'mongodb replica set' ? { transaction: 'run' } : {};
      return (source.to ? source : from(source)).to(table.saver(table.db, options), { ...whole, ...run });
    },
    /** By id, without nulls, and with `deleted_at` as `true`. */
    stored: async () => (await table.read()).map(tidy).sort((a, b) => a.id - b.id),
  };
}

function tidy(row) {
  const tidied = Object.fromEntries(
    FIELDS.map((field) => [field, row[field] ?? null]).filter(([, value]) => value !== null),
  );
  if (tidied.deleted_at) tidied.deleted_at = true;
  if (tidied.updated_at) tidied.updated_at = tidied.updated_at.replace(' ', 'T').replace(/\.0+$/, '');
  return tidied;
}

async function sqlTable(engine) {
  const db = await freshDatabase(engine);
  const time = { sqlite: 'datetime', postgres: 'timestamp', mysql: 'datetime(6)' }[engine];
  await db.query(
    `create table items (id int not null primary key, code varchar(20), part int, name varchar(40),
       email varchar(40) unique, stock int check (stock >= 0), updated_at ${time}, deleted_at ${time})`,
  );
  const literal = (value) => (typeof value === 'string' ? `'${value}'` : String(value ?? null));
  return {
    db,
    saver: (database, options, name = 'items') =>
      sqlSaver(database, name, { createTable: name !== 'items', ...options }),
    read: () => db.query('select * from items'),
    reset: async (rows) => {
      const tuples = rows.map((row) => `(${FIELDS.map((field) => literal(row[field]))})`);
      await db.query('delete from items');
      if (rows.length > 0) await db.query(`insert into items (${FIELDS}) values ${tuples}`);
    },
    tables: async () => {
      const listings = {
        sqlite: "select name from sqlite_master where type = 'table'",
        postgres: "select tablename as name from pg_tables where schemaname = 'public'",
        mysql: 'select table_name as name from information_schema.tables where table_schema = database()',
      };
      return (await db.query(listings[engine])).map(({ name }) => name);
    },
  };
}

async function collection(target) {
  const { db, raw, items, collections } = await freshMongo(target.replace('mongodb ', ''));
  const $jsonSchema = {
    required: ['id'],
    properties: { id: { bsonType: 'int' }, stock: { bsonType: ['int', 'null'], minimum: 0 } },
  };
  await raw.createCollection('items', { validator: { $jsonSchema } });
  await items.createIndexes([
    { key: { id: 1 }, unique: true },
    { key: { email: 1 }, unique: true, partialFilterExpression: { email: { $type: 'string' } } },
  ]);
  return {
    db,
    saver: (database, options, name = 'items') => mongoSaver(database, name, options),
    read: () => items.find().toArray(),
    reset: async (rows) => {
      await items.deleteMany({});
      if (rows.length > 0) await items.insertMany(structuredClone(rows));
    },
    tables: collections,
  };
}

/** A report's counts other than `read`, without those that are zero. */
export function countsOf({ inserted, updated, unchanged, skipped, rejected, deleted }) {
  return Object.fromEntries(
    Object.entries({ inserted, updated, unchanged, skipped, rejected, deleted }).filter(([, count]) => count > 0),
  );
}

/** The error of a run that must fail. */
export function failureOf(run: Promise<unknown>) {
  return run.then(
    (report) => Promise.reject(new Error(`the run completed: ${JSON.stringify(report)}`)),
    (error) => error,
  );
}

export const idsOf = (rows) => rows.map(({ id }) => id);
export const withIds = (...ids: number[]) => ids.map((id) => ({ id }));
