import { from } from '@rowpipe/core';
import { connect } from '@rowpipe/databases/connect';
import { sqlReader } from '@rowpipe/readers/sql';
import { sqlSaver } from '@rowpipe/savers/sql';
import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freshDatabase, freshUrl, SQL_ENGINES } from '../support/databases.ts';
import { count, load, numbered, read } from './support.ts';

async function pgClient(url) {
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

const HANDLES = [
  ['sqlite', 'handle', (url) => new Sqlite(url.slice('sqlite:'.length))],
  ['postgres', 'client', pgClient],
  ['postgres', 'pool', (url) => new pg.Pool({ connectionString: url })],
  ['postgres', 'pool of one', (url) => new pg.Pool({ connectionString: url, max: 1 })],
  ['mysql', 'client', (uri) => mysql.createConnection({ uri, typeCast: (field) => field.string() })],
  ['mysql', 'pool', (uri) => mysql.createPool({ uri, decimalNumbers: true })],
  ['mysql', 'pool of one', (uri) => mysql.createPool({ uri, connectionLimit: 1 })],
].filter(([engine]) => SQL_ENGINES.includes(engine));

describe.each(HANDLES)("the user's %s %s", (engine, kind, open) => {
  async function setUp() {
    const handle = await open(await freshUrl(engine));
    const run = (sql) => (engine === 'sqlite' ? handle.exec(sql) : handle.query(sql));
    onTestFinished(() => (engine === 'sqlite' ? handle.close() : handle.end()));
    await run('create table t (id bigint primary key)');
    return { handle, run, db: await connect(handle) };
  }

  test('reads and writes in one run, and stays open', async () => {
    const { db, run } = await setUp();
    await load(db, numbered(3000));
    await from(sqlReader(db, 't'))
      .map(({ id }) => ({ id: BigInt(id) + 2n ** 60n }))
      .to(sqlSaver(db, 't'));
    expect((await read(db)).at(-1)).toEqual({ id: 2n ** 60n + 3000n });
    await db.close();
    await run('delete from t');
  });

  test('takes runs that overlap, of which one fails', async () => {
    const { db } = await setUp();
    const runs = [numbered(3000), [...numbered(2000, (id) => ({ id: -id })), { id: 'x' }], [{ id: 9000 }]];
    const results = await Promise.allSettled(runs.map((rows) => from(rows).to(sqlSaver(db, 't'))));
    expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(await count(db)).toBe(3001);
  });

  // A pool has no transaction to join.
  if (kind.startsWith('pool')) return;

  test('joins an open transaction, which a failed run leaves usable', async () => {
    const { db, run } = await setUp();
    await run('begin');
    await load(db, numbered(2));
    await expect(from([{ id: 3 }, { id: 1 }]).to(sqlSaver(db, 't'))).rejects.toMatchObject({
      code: 'CONSTRAINT_VIOLATION',
    });
    expect(await read(db)).toEqual(numbered(2));
    await run('rollback');
    expect(await count(db)).toBe(0);
  });
});

describe.runIf(SQL_ENGINES.includes('mysql'))('a MySQL connection', () => {
  async function setUp(options) {
    const handle = await mysql.createConnection({ uri: await freshUrl('mysql'), ...options });
    onTestFinished(() => handle.end());
    await handle.query('create table t (id int primary key, text varchar(3) charset latin1)');
    return { handle, db: await connect(handle) };
  }

  test('in a lax mode still rejects, and gets its settings back', async () => {
    const { handle, db } = await setUp();
    await handle.query("set sql_mode = 'NO_BACKSLASH_ESCAPES', time_zone = '+09:00'");
    expect(
      await load(
        db,
        [
          { id: 1, text: "\\'" },
          { id: 2, text: 'Ж' },
        ],
        { key: 'id' },
      ),
    ).toMatchObject({ records: [2] });
    expect(await read(db)).toEqual([{ id: 1, text: "\\'" }]);
    expect((await handle.query('select @@sql_mode as mode, @@time_zone as zone'))[0]).toEqual([
      { mode: 'NO_BACKSLASH_ESCAPES', zone: '+09:00' },
    ]);
  });

  test('that may not load files uses inserts', async () => {
    const { db } = await setUp({ flags: ['-LOCAL_FILES'] });
    expect(await load(db, [...numbered(2000), { id: 5 }])).toMatchObject({ inserted: 2000, records: [2001] });
    expect(await load(db, numbered(2001), { mode: 'sync' })).toMatchObject({ inserted: 1, unchanged: 2000 });
  });

  test('is never made to commit by creating a table', async () => {
    const { handle, db } = await setUp();
    await handle.query('begin');
    await handle.query('insert into t (id) values (1)');
    await expect(from(numbered(1)).to(sqlSaver(db, 'other'))).rejects.toMatchObject({ code: 'UNSAFE_OPERATION' });
    await handle.query('rollback');
    expect(await count(db)).toBe(0);
  });
});

test.runIf(SQL_ENGINES.includes('postgres'))(
  'a transaction that PostgreSQL has aborted does not pass for committed',
  async () => {
    const db = await freshDatabase('postgres', 'create table t (id int)');
    const afterSave = (_rows, { query }) => query('select 1 / 0').catch(() => {});
    await expect(load(db, numbered(3), { afterSave })).rejects.toMatchObject({
      report: { status: 'failed', inserted: 0 },
    });
    expect(await count(db)).toBe(0);
  },
);

test('a wrong address fails at once, without its password', async () => {
  await expect(connect('shop.db')).rejects.toThrow('sqlite:shop.db');
  for (const engine of SQL_ENGINES.filter((one) => one !== 'sqlite')) {
    const url = new URL(await freshUrl(engine));
    Object.assign(url, { username: 'nobody', password: 'hunter2' });
    const error = await connect(url).catch((thrown) => thrown);
    expect(error.code).toBe('CONNECTION_FAILED');
    expect(error.message).not.toContain('hunter2');
  }
});
