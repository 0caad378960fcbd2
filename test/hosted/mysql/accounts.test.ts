import { from, relate, sqlReader, sqlSaver } from 'rowpipe';
import { expect, test } from 'vitest';
import { count, load, numbered, read } from '../../sql/support.ts';
import { failureOf } from '../../tables/fresh-table.ts';
import { accountWith, connected, follow, setUp } from './support.ts';

const SHOP = [
  'create table t (id int primary key, name varchar(9), secret int, settings json)',
  'create table order_lines (id int primary key, t_id int, foreign key (t_id) references t (id) on delete cascade)',
  "insert into t values (1, 'a', 5, '[7]')",
  'insert into order_lines values (1, 1)',
];
const ON_THE_TABLE = 'select, insert, update, delete on t';

test('INSERT alone is enough to append, with rejects', async () => {
  const shop = await setUp(...SHOP);
  const db = await connected(await accountWith(shop, 'insert on t'));
  const rows = [...numbered(50), ...numbered(9), { id: 51 }];
  expect(await load(db, rows)).toMatchObject({ inserted: 50, rejected: 10 });
});

test('SELECT alone reads JSON as JSON', async () => {
  const db = await connected(await accountWith(await setUp(...SHOP), 'select on t'));
  expect(await read(db)).toEqual([{ id: 1, name: 'a', secret: 5, settings: [7] }]);
});

test('column grants are enough for an upsert', async () => {
  const shop = await setUp(...SHOP);
  const columns = 'select (id, name), insert (id, name), update (name) on t';
  const db = await connected(await accountWith(shop, columns, 'create temporary tables on *'));
  const rows = numbered(200, () => ({ name: 'b' }));
  expect(await load(db, rows, { key: 'id', onDuplicate: 'update' })).toMatchObject({ inserted: 199, updated: 1 });
});

test.each([
  [{ key: 'id', onDuplicate: 'update' }, /GRANT SELECT, UPDATE ON .*GRANT CREATE TEMPORARY TABLES ON /],
  [{ mode: 'sync' }, /GRANT SELECT, UPDATE, DELETE ON /],
  [{ mode: 'overwrite', cascade: true }, /GRANT (SELECT, )?DELETE ON /],
])('%j names its missing grants before any work, and they are enough', async (options, grants) => {
  const shop = await setUp(...SHOP, "create table source as select 2 as id, 'b' as name");
  const url = await accountWith(shop, 'insert on t');
  const run = async () => from(sqlReader(shop.db, 'source')).to(sqlSaver(await connected(url), 't', options));
  const error = await failureOf(run());
  expect(error).toMatchObject({ code: 'DATABASE_ERROR', hint: expect.stringMatching(grants) });
  expect(await count(shop.db)).toBe(1);
  await follow(shop.db, error);
  expect(await run()).toMatchObject({ inserted: 1 });
});

test('a lookup, a read and a new table name the grant that they lack', async () => {
  const shop = await setUp(...SHOP);
  const url = await accountWith(shop, 'select on t', 'insert on order_lines');
  for (const work of [
    (db) =>
      from([{ name: 'a' }])
        .through(relate(db, { from: 'name', table: 't', match: 'name', as: 'id' }))
        .toArray(),
    (db) => read(db, 'order_lines'),
  ]) {
    const error = await failureOf(work(await connected(url)));
    expect(error.code).toBe('DATABASE_ERROR');
    await follow(shop.db, error);
    expect(await work(await connected(url))).toHaveLength(1);
  }
  await expect(from(numbered(1)).to(sqlSaver(await connected(url), 'other'))).rejects.toThrow('GRANT CREATE ON');
});

test('overwrite refuses while it cannot see foreign keys, and then because of them', async () => {
  const shop = await setUp(...SHOP);
  const url = await accountWith(shop, ON_THE_TABLE);
  const overwrite = async () => failureOf(load(await connected(url), numbered(2), { mode: 'overwrite' }));
  const blind = await overwrite();
  expect(blind).toMatchObject({ code: 'UNSAFE_OPERATION', message: expect.stringContaining('cannot see') });
  await follow(shop.db, blind);
  expect((await overwrite()).message).toContain('would also delete rows of order_lines');
  expect(await count(shop.db, 'order_lines')).toBe(1);
});

test('overwrite needs no sight of foreign keys where nothing is deleted, or with cascade', async () => {
  const db = await connected(await accountWith(await setUp(SHOP[0]), ON_THE_TABLE));
  expect(await load(db, numbered(2), { mode: 'overwrite' })).toMatchObject({ inserted: 2 });
  expect(await load(db, numbered(1), { mode: 'overwrite', cascade: true })).toMatchObject({ deleted: 2 });
});

test('sync does not delete a row whose key a trigger changed, though the account may not see the trigger', async () => {
  const { db } = await setUp(
    'create table t (code varchar(9) collate utf8mb4_bin primary key)',
    'create trigger lower before insert on t for each row set new.code = lower(new.code)',
  );
  const { notices } = await load(db, [{ code: 'A' }], { mode: 'sync' });
  expect([await read(db), notices.map(({ code }) => code)]).toEqual([[{ code: 'a' }], ['NOTHING_DELETED']]);
});

test('sync deletes beside triggers when a new row is refused, but not when a saved twin of a reject has moved', async () => {
  const { db } = await setUp(
    'create table t (code varchar(9) collate utf8mb4_bin primary key, price decimal(5,2) unique)',
    'create trigger lower before insert on t for each row set new.code = lower(new.code)',
    "insert into t values ('old', 9)",
  );
  const sync = (...rows) =>
    load(
      db,
      rows.map(([code, price]) => ({ code, price })),
      { mode: 'sync', locale: 'de-DE' },
    );
  expect(await sync(['a', '1,5'], ['b', '1,5'])).toMatchObject({ inserted: 1, rejected: 1, deleted: 1 });
  expect(await sync(['C', '2,5'], ['C', 'x'])).toMatchObject({ inserted: 1, rejected: 1, deleted: 0 });
});
