import { sqlStoreOf } from '@rowpipe/databases/sql';
import { from, mongoReader, mongoSaver, sqlReader, sqlSaver } from 'rowpipe';
import { freshDatabase } from '../support/databases.ts';

const GENERATED_ID = {
  sqlite: 'integer primary key',
  postgres: 'serial primary key',
  mysql: 'integer auto_increment primary key',
};

export const SHOP = [
  'categories (ID, name varchar(20) not null, note varchar(10))',
  'tags (ID, name varchar(20) not null unique)',
  `products (ID, ean varchar(13) not null unique, name varchar(20), price decimal(10,2), category_id integer,
    check (price >= 0), foreign key (category_id) references categories (id))`,
  `product_tags (product_id integer not null, tag_id integer not null, primary key (product_id, tag_id),
    foreign key (product_id) references products (id) on delete cascade, foreign key (tag_id) references tags (id))`,
];

export async function createTables(db, tables) {
  if (db.engine === 'mongodb') return db;
  for (const table of tables)
    await db.query(`create table ${table.replace(/\bID\b/, `id ${GENERATED_ID[db.engine]}`)}`);
  return db;
}

/** A new database with these tables, in which `ID` stands for a generated primary key named `id`. */
export const databaseWith = async (engine, tables = SHOP) => createTables(await freshDatabase(engine), tables);

export const saverFor = (db, table, options = {}) =>
  (db.engine === 'mongodb' ? mongoSaver : sqlSaver)(db, table, options);

export const tableOf = (db, table) => from((db.engine === 'mongodb' ? mongoReader : sqlReader)(db, table));

export const valuesOf = async (db, table, column = 'name') =>
  (await tableOf(db, table).column(column).toArray()).sort();

/** Runs rows through steps into a saver, going on past rejects. Gives the report, with `[record, message]` for each. */
export async function load(rows, steps, saver, options = {}) {
  const errors = [];
  const onReject = ({ origin, problems }) => {
    const texts = problems.map(({ field, value, reason }) =>
      [field && `${field}:`, value, reason].filter(Boolean).join(' '),
    );
    errors.push([origin.record, texts.join('; ')]);
  };
  const report = await from(rows)
    .through(...steps)
    .to(saver, { maxErrors: Number.POSITIVE_INFINITY, onReject, ...options });
  return { ...report, errors };
}

/** Counts the statements and bulk loads that go to an SQL database from now on. */
export function countStatements(db) {
  const { driver } = sqlStoreOf(db, 'a test');
  const acquire = driver.acquire.bind(driver);
  const counter = { count: 0 };
  driver.acquire = async () =>
    new Proxy(await acquire(), {
      get(connection, name) {
        if (typeof connection[name] !== 'function') return connection[name];
        return (...parameters) => {
          if (name === 'query' || name === 'load') counter.count++;
          return connection[name](...parameters);
        };
      },
    });
  return counter;
}

export const times = (length, make) => Array.from({ length }, (_, index) => make(index));
