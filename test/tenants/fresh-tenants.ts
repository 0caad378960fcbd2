import { MongoClient } from 'mongodb';
import { onTestFinished } from 'vitest';
import { freshUrl, openDatabase } from '../support/databases.ts';

const TYPES = {
  sqlite: { ID: 'integer primary key', TIME: 'datetime' },
  postgres: { ID: 'serial primary key', TIME: 'timestamptz' },
  mysql: { ID: 'int auto_increment primary key', TIME: 'datetime(3)' },
};

/** `handle` is unique across all tenants, and `countries` is shared. */
export const CRM = {
  countries: 'id ID, code varchar(9) unique',
  companies: 'id ID, tenant_id int not null, name varchar(40), unique (tenant_id, name)',
  contacts: `id ID, tenant_id int not null, email varchar(40), name varchar(40), handle varchar(40) unique,
    company_id int, country_id int, deleted_at TIME, unique (tenant_id, email),
    foreign key (company_id) references companies (id) on delete cascade, foreign key (country_id) references countries (id)`,
};

/**
 * A database with these tables, which the test fills and reads without rowpipe's adapters. On MongoDB a table's
 * definition gives just the unique indexes.
 */
export async function freshTenants(engine: string, tables: Record<string, string> = CRM, stored = {}) {
  const url = await freshUrl(engine);
  const db = await openDatabase(url);
  const access = engine.startsWith('mongodb') ? mongoAccess(url) : sqlAccess(db, engine);
  for (const [name, definition] of Object.entries(tables)) await access.create(name, definition);
  for (const [name, rows] of Object.entries(stored)) await access.add(name, rows);
  return {
    url,
    db,
    add: access.add,
    all: access.read,
    /** Each row's values in these columns, as one text, sorted. */
    rows: async (name: string, ...columns: string[]) =>
      (await access.read(name)).map((row) => columns.map((column) => row[column] ?? '-').join(' ')).sort(),
  };
}

function sqlAccess(db, engine) {
  const literal = (value) => (typeof value === 'string' ? `'${value}'` : String(value));
  return {
    create: (name, definition) =>
      db.query(`create table ${name} (${definition.replace(/\b(ID|TIME)\b/g, (type) => TYPES[engine][type])})`),
    async add(name, rows) {
      for (const row of rows)
        await db.query(`insert into ${name} (${Object.keys(row)}) values (${Object.values(row).map(literal)})`);
    },
    read: (name) => db.query(`select * from ${name} order by 1, 2`),
  };
}

function mongoAccess(url) {
  const client = new MongoClient(url);
  onTestFinished(() => client.close());
  const raw = client.db();
  return {
    async create(name, definition) {
      for (const [, single, several] of definition.matchAll(/(\w+) \S+\) unique|unique \((.*?)\)/g)) {
        const key = Object.fromEntries((several ?? single).split(', ').map((field) => [field, 1]));
        await raw.collection(name).createIndex(key, { unique: true, sparse: !several });
      }
    },
    add: (name, rows) => raw.collection(name).insertMany(structuredClone(rows)),
    read: async (name) =>
      (await raw.collection(name).find().toArray()).map(({ _id, ...row }) => ({ id: String(_id), ...row })),
  };
}

/** Run options that go on past bad rows, and the list of their problems. */
export function withProblems(options = {}) {
  const problems = [];
  const onReject = (reject) => void problems.push(...reject.problems);
  return { problems, run: { maxErrors: Number.POSITIVE_INFINITY, onReject, ...options } };
}
