import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { connect, from, sqlReader, sqlSaver } from 'rowpipe';
import { expect, onTestFinished, test } from 'vitest';
import { count, load, numbered } from '../../sql/support.ts';
import { adminUrl, freshDatabase, freshUrl, openDatabase } from '../../support/databases.ts';

async function withClient(...statements) {
  const url = await freshUrl('postgres');
  const db = await openDatabase(url);
  for (const statement of statements) await db.query(statement);
  const client = new pg.Client(url);
  await client.connect();
  onTestFinished(() => client.end());
  return { url, db, client };
}

const SHOWN = "select current_setting('datestyle') as dates, 12.5::money::text as cash, 1234567::real::text as ratio";

test('pipelined loads and merges with refusals among them pass through the pooler', async () => {
  const db = await freshDatabase('postgres', 'create table t (id int primary key, n int check (n >= 0))');
  const rows = (add) => numbered(20_000, (id) => ({ n: id % 4999 === 0 ? -1 : id + add }));
  expect(await load(db, rows(0))).toMatchObject({ inserted: 19_996, records: [4999, 9998, 14_997, 19_996] });
  const merged = await load(db, rows(1), { key: 'id', onDuplicate: 'update' }, { transaction: 'row' });
  expect(merged).toMatchObject({ updated: 19_996, rejected: 4 });
  expect(await db.query('select count(*) as n from t where n = id + 1')).toEqual([{ n: 19_996 }]);
});

test.each(['grant', 'revoke'])('syncs leave nothing on any backend (%s TEMPORARY)', async (verb) => {
  const { url, db, client } = await withClient('create table t (id int primary key)');
  await db.query(
    `${verb} temporary on database ${new URL(url).pathname.slice(1)} ${verb === 'grant' ? 'to' : 'from'} app`,
  );
  const before = (await client.query(SHOWN)).rows;
  for (let run = 1; run <= 8; run++) {
    await load(db, [{ id: run }, { id: run + 1 }], { mode: 'sync', key: 'id' });
    expect(await db.query('select id from t order by 1')).toEqual([{ id: run }, { id: run + 1 }]);
    expect((await client.query(SHOWN)).rows).toEqual(before);
  }
  expect(await count(db, "pg_class where relpersistence = 't'")).toBe(0);
});

test('without TEMPORARY, sync compares several pages of composite keys', async () => {
  const db = await freshDatabase(
    'postgres',
    `create table t (id int, part text, unique (id, part));
     insert into t select n, 'a"' from generate_series(1, 45000) n; insert into t values (1, null), (1, 'b')`,
  );
  const rows = numbered(44_000, () => ({ part: 'a"' }));
  expect(await load(db, rows, { mode: 'sync', key: ['id', 'part'] })).toMatchObject({
    unchanged: 44_000,
    deleted: 1002,
  });
});

test("a run in the user's transaction is exact, and leaves their settings as they were", async () => {
  const { db, client } = await withClient('create table t (id int, cash money, ratio real, day date)');
  await client.query('begin');
  const before = (await client.query(SHOWN)).rows;
  const own = await connect(client);
  await load(
    own,
    numbered(20, (id) => ({ id: id === 7 ? 2 ** 40 : id, cash: '12.50', ratio: 1234567, day: '2026-02-01' })),
  );
  expect((await from(sqlReader(own, 't')).toArray())[0]).toEqual({
    id: 1,
    cash: '$12.50',
    ratio: 1234567,
    day: '2026-02-01',
  });
  expect((await client.query(SHOWN)).rows).toEqual(before);
  await client.query('commit');
  expect(await count(db, 't where cash::numeric = 12.5')).toBe(19);
});

test('statement_timeout and the limit on idle transactions allow a slow reader, and still end a slow query', async () => {
  const { url, db } = await withClient(
    "create table t as select n as id, repeat('x', 500) as text from generate_series(1, 30000) n",
  );
  const limits = '?statement_timeout=1000&idle_in_transaction_session_timeout=300';
  const direct = await connect(adminUrl(url) + limits);
  onTestFinished(() => direct.close());
  const slow = from(sqlReader(direct, 't')).map(async (row) => {
    if (row.id === 1) await sleep(1500);
    return { id: row.id };
  });
  expect(await slow.toArray()).toHaveLength(await count(db));
  await expect(from(sqlReader(direct, 'select pg_sleep(20)')).toArray()).rejects.toMatchObject({
    cause: { code: '57014' },
  });
});

test('tables with deferred keys to each other load in one transaction, and other keys still blame their row', async () => {
  const deferred = 'deferrable initially deferred';
  const db = await freshDatabase(
    'postgres',
    `create table kinds (id int primary key); create table teams (id int primary key, captain int not null);
     create table t (id int primary key, team int not null references teams ${deferred}, kind int references kinds ${deferred});
     alter table teams add foreign key (captain) references t ${deferred}`,
  );
  const loadBoth = (id, captain) =>
    db.transaction(async (tx) => {
      await tx.query('set transaction isolation level serializable');
      await from([{ id, captain }]).to(sqlSaver(tx, 'teams'));
      return load(tx, [
        { id, team: id },
        { id: 99, team: id, kind: 5 },
      ]);
    });
  expect(await loadBoth(1, 1)).toMatchObject({ inserted: 1, records: [2] });
  await expect(loadBoth(2, 3)).rejects.toMatchObject({ code: 'CONSTRAINT_VIOLATION' });
  expect(await count(db, 'teams')).toBe(1);
});

test('a query fails if its own commit does', async () => {
  const db = await freshDatabase('postgres', 'create table t (id int unique deferrable initially deferred)');
  await expect(db.query('insert into t values ($1), ($1)', [1])).rejects.toMatchObject({
    code: 'CONSTRAINT_VIOLATION',
  });
});

test.each([3, 30])(
  'of %i rows, those that a trigger routes to child tables are inserted, and one that it drops is not',
  async (length) => {
    const db = await freshDatabase(
      'postgres',
      `create table t (id int); create table odd () inherits (t); create table even () inherits (t);
     create function route() returns trigger language plpgsql as $$ begin
       if new.id % 2 = 1 then insert into odd values (new.*); elsif new.id <> 2 then insert into even values (new.*); end if;
       return null; end $$;
     create trigger route before insert on t for each row execute function route()`,
    );
    expect(await load(db, numbered(length))).toMatchObject({ inserted: length - 1, records: [2] });
    expect([await count(db), await count(db, 'only t')]).toEqual([length - 1, 0]);
  },
);
