import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { tableReader } from '@rowpipe/readers/database';
import { tableSaver } from '@rowpipe/savers/database';
import { connect, copy, from, importer, restReader } from 'rowpipe';
import { describe, expect, onTestFinished, test } from 'vitest';
import { ENGINES, freshDatabase, freshUrl, SQL_ENGINES } from '../../support/databases.ts';
import { scratch } from '../../support/files.ts';

const INSTANT = { sqlite: 'timestamptz', postgres: 'timestamptz', mysql: 'timestamp(6) null' };
const codes = ({ notices }) => notices.map(({ code }) => code);

async function opened(engine, ...statements) {
  const url = await freshUrl(engine);
  const db = await connect(url);
  onTestFinished(() => db.close());
  for (const statement of statements) await db.query(statement);
  const rows = (table = 't') => from(tableReader(db, table)).toArray();
  return { url, db, rows };
}

/** A table `t`, and a way to put rows such as `[1, 'a', '10:00:00']` into it. */
async function source(engine, keyed = true) {
  const create = `create table t (id integer ${keyed ? 'primary key' : ''}, name varchar(20), at ${INSTANT[engine]})`;
  const end = await opened(engine, ...(engine === 'mongodb' ? [] : [create]));
  const id = engine === 'mongodb' ? '_id' : 'id';
  const timeOf = (time) => (engine === 'mongodb' ? new Date(time) : time);
  const put = (...rows) =>
    from(
      rows.map(([n, name, at]) => ({ [id]: n, name, at: at && timeOf(at.includes('T') ? at : `2024-05-01T${at}Z`) })),
    ).to(tableSaver(end.db, 't', keyed ? { key: id, onDuplicate: 'update' } : {}));
  return { ...end, put };
}

describe.each(ENGINES)('an incremental copy from %s', (engine) => {
  test('takes new, changed and equal rows, whatever their zone, and late ones within the overlap', async () => {
    const [a, b] = [await source(engine), await opened('sqlite')];
    const run = (more) => copy(a.url, b.url, { table: 't', incremental: 'at', ...more });
    await a.put([1, 'a', '09:00:00'], [2, 'b', '10:00:00']);
    expect(await run()).toMatchObject({ read: 2, inserted: 2 });

    await a.put([3, 'equal', '2024-05-01T05:00:00-05:00'], [1, 'changed', '11:00:00'], [4, 'none', null]);
    expect(await run()).toMatchObject({ read: 4, inserted: 2, updated: 1, unchanged: 1 });

    await a.put([5, 'late', '10:55:00']);
    expect(await run()).toMatchObject({ read: 2, inserted: 0 });
    expect(await run({ overlap: '10m' })).toMatchObject({ read: 3, inserted: 1 });
    expect((await b.rows()).map(({ name }) => name)).toEqual(['changed', 'b', 'equal', 'none', 'late']);
    expect(await run({ restart: true })).toMatchObject({ read: 5, unchanged: 5 });
  });
});

describe.each([...SQL_ENGINES, 'mongodb'].filter((engine) => ENGINES.includes(engine)))(
  'a position in %s',
  (engine) => {
    test('is not moved by a dry run or a failed one', async () => {
      const [a, b] = [await source('sqlite'), await opened(engine)];
      const run = (more) => copy(a.url, b.url, { table: 't', incremental: 'id', ...more });
      await a.put([1, 'a', null]);
      await run();
      await a.put([2, 'b', null], [3, 'c', null]);
      expect(await run({ dryRun: true })).toMatchObject({ read: 3, inserted: 2 });
      await expect(run({ onProgress: () => Promise.reject(new Error('boom')) })).rejects.toThrow('boom');
      expect(await run()).toMatchObject({ read: 3 });
      expect(await run()).toMatchObject({ read: 1, unchanged: 1 });
      expect(await b.rows()).toHaveLength(3);
    });
  },
);

test('without a key, no row is saved twice and no equal row is lost', async () => {
  const [a, b] = [await source('sqlite', false), await opened('sqlite')];
  const run = () => copy(a.url, b.url, { table: 't', incremental: 'at', overlap: '1h' });
  await a.put([1, 'a', '08:00:00'], [2, 'b', '09:30:00'], [3, 'c', '10:00:00'], [4, 'd', null]);
  await run();
  await a.put([3, 'c', '10:00:00'], [5, 'late', '09:10:00']);
  expect(await run()).toMatchObject({ read: 2, inserted: 2 });
  expect(await run()).toMatchObject({ read: 0 });
  expect(await b.rows()).toEqual(await a.rows());
  await expect(copy(a.url, b.url, { table: 't', incremental: 'at', transaction: 'row' })).rejects.toThrow(
    'saved twice',
  );
});

test('a rejected row holds the position until it is saved', async () => {
  const a = await source('sqlite');
  const b = await opened(
    'sqlite',
    'create table t (id integer primary key, name text, at timestamptz)',
    "create trigger no before insert on t when new.id = 2 begin select raise(abort, 'no'); end",
  );
  const run = () => copy(a.url, b.url, { table: 't', incremental: 'at', maxErrors: 5 });
  await a.put([1, 'a', '08:00:00'], [2, 'b', '09:00:00'], [3, 'c', '10:00:00']);
  expect(codes(await run())).toEqual(['POSITION_HELD']);
  await b.db.query('drop trigger no');
  expect(await run()).toMatchObject({ read: 2, inserted: 1, notices: [] });
  expect(await run()).toMatchObject({ read: 1 });
});

test('a time in the future does not hide the rows that come before it', async () => {
  const [a, b] = [await source('sqlite'), await opened('sqlite')];
  const run = () => copy(a.url, b.url, { table: 't', incremental: 'at' });
  await a.put([1, 'typo', '2999-01-01T00:00:00Z'], [2, 'b', '09:00:00']);
  expect(codes(await run())).toContain('FUTURE_POSITION');
  await a.put([3, 'c', '10:00:00']);
  expect(await run()).toMatchObject({ inserted: 1 });
});

test('of two runs at once, one is stopped', async () => {
  const engine = SQL_ENGINES.at(-1);
  const [a, b] = [
    await source('sqlite', false),
    await opened(engine, 'create table t (id integer, name text, at text)'),
  ];
  const run = (more) => copy(a.url, b.url, { table: 't', incremental: 'id', ...more });
  await a.put([1, 'a', null]);
  await run();
  await a.put([2, 'b', null]);
  await expect(run({ rejects: { open: () => run().then(() => ({ save() {} })) } })).rejects.toThrow('has ended first');
  expect(await b.rows()).toHaveLength(2);
});

test.each([
  [{ options: { mode: 'sync' } }, 'would delete'],
  [{ options: { mode: 'overwrite' } }, 'would delete'],
  [{ resume: true }, 'resume'],
  [{ incremental: 'name' }, 'cannot be a position'],
  [{ incremental: 'att' }, 'Did you mean "at"'],
  [{ incremental: true }, 'name a column'],
  [{ overlap: 5 }, 'such as 30s'],
  [{ incremental: undefined, overlap: 5 }, 'overlap needs incremental'],
])('refuses %j', async (options, message) => {
  const [a, b] = [await source('sqlite'), await opened('sqlite')];
  await a.put([1, 'a', '08:00:00']);
  await expect(copy(a.url, b.url, { table: 't', incremental: 'at', ...options })).rejects.toThrow(message);
  expect(await b.db.query("select 1 from sqlite_master where name = 't'")).toEqual([]);
});

test('a position of version 1 is read, and a newer one is refused', async () => {
  const [a, b] = [await source('sqlite'), await opened('sqlite')];
  const run = () => copy(a.url, b.url, { table: 't', incremental: 'id' });
  const store = (state) => b.db.query('update rowpipe_positions set state = ?', [state]);
  await a.put([1, 'a', null], [2, 'b', null], [3, 'c', null]);
  await run();
  await store('{"version":1,"job":"a copy","column":"id","value":{"\\u0001":["bigint","2"]}}');
  expect(await run()).toMatchObject({ read: 2 });
  await store('{"version":2}');
  await expect(run()).rejects.toThrow('Upgrade rowpipe');
});

test('a glob goes by file', async () => {
  const [folder, b] = [scratch(), await opened('sqlite', 'create table t (id integer, name text)')];
  const run = (more) => copy(join(folder, '*.csv'), b.url, { table: 't', incremental: true, ...more });
  const write = (name, rows) => writeFileSync(join(folder, name), `id,name\n${rows}\n`);
  write('b.csv', '1,a');
  expect(await run()).toMatchObject({ inserted: 1 });
  write('a.csv', '2,b');
  const notices = [{ message: '1 file was read by an earlier run' }];
  expect(await run()).toMatchObject({ read: 1, inserted: 1, notices });
  expect(await run()).toMatchObject({ read: 0, notices: [{ code: 'FILES_SKIPPED', facts: { count: 2 } }] });

  write('a.csv', '2,changed\nx,bad');
  await expect(run()).rejects.toThrow('saved twice');
  const keyed = { options: { key: 'id' }, maxErrors: 1 };
  expect(await run(keyed)).toMatchObject({ updated: 1, rejected: 1 });
  expect(await run(keyed)).toMatchObject({ unchanged: 1, rejected: 1 });
});

test('an importer tells an API its position, and ignores it for another source', async () => {
  const items = [{ id: 1, changed: '2024-05-01T10:00:00+02:00' }];
  const asked = [];
  const server = createServer(({ url }, response) => {
    asked.push(decodeURIComponent(url));
    response.end(JSON.stringify(items));
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const api = (path) => restReader(`http://127.0.0.1:${server.address().port}${path}`, { sinceParameter: 'since' });
  const db = await freshDatabase('sqlite', 'create table t (id integer primary key)');
  const orders = importer('t').fromSource(api('/orders')).map('id').keyedBy('id').incremental('changed');

  await orders.run(db);
  items.push({ id: 2, changed: '2024-05-01T09:00:00Z' }, { id: 3, changed: '2024-05-01T07:00:00Z' });
  expect(await orders.run(db)).toMatchObject({ read: 2, inserted: 1 });
  expect(asked).toEqual(['/orders', '/orders?since=2024-05-01T10:00:00+02:00']);
  expect(await orders.run(db, { source: items })).toMatchObject({ read: 3, inserted: 1 });
  await expect(orders.fromSource(api('/refunds')).run(db)).rejects.toThrow('the stored position is that of');
});
