import { join } from 'node:path';
import { csvReader, csvSaver, from, relate, relateMany, sqlReader, sqlSaver } from 'rowpipe';
import { expect, test } from 'vitest';
import { countStatements, createTables, SHOP, times } from '../../relations/shop.ts';
import { load, numbered, read } from '../../sql/support.ts';
import { scratch } from '../../support/files.ts';
import { connected, IS_MARIADB, setUp } from './support.ts';

const POSTS = [
  "create table t (id int primary key, posted datetime not null default '0000-00-00 00:00:00', day date)",
  'create table copy like t',
];
const stored = (db, table) =>
  db.query(`select id, cast(posted as char) as posted, cast(day as char) as day from ${table}`);

test("WordPress's zero dates are taken as a default, and survive a copy and an export", async () => {
  const [{ db }, path] = [await setUp(...POSTS), join(scratch(), 'posts.csv')];
  const rows = [...numbered(20), { id: 21, posted: '0000-00-00 00:00:00' }, { id: 22, day: '0000-00-00' }];
  expect(await load(db, rows)).toMatchObject({ inserted: 21, records: [22] });
  await from(sqlReader(db, 't')).to(sqlSaver(db, 'copy'));
  expect(await stored(db, 'copy')).toEqual(await stored(db, 't'));
  await from(sqlReader(db, 't')).to(csvSaver(path));
  expect(await from(csvReader(path)).to(sqlSaver(db, 'copy', { mode: 'sync' }))).toMatchObject({ unchanged: 21 });
});

test('zeroDates=keep tells them from null in any column', async () => {
  const { db, url } = await setUp(
    ...POSTS,
    "insert into t values (1, '2020-05-00 10:00:00', '0000-00-00'), (2, default, null)",
  );
  const [byUrl, byOption] = [await connected(`${url}&zeroDates=keep`), await connected(url, { zeroDates: 'keep' })];
  await from(sqlReader(byUrl, 't')).to(sqlSaver(byOption, 'copy'));
  expect(await stored(db, 'copy')).toEqual(await stored(db, 't'));
});

test('no value is turned into a zero date or the present', async () => {
  const { db } = await setUp('create table t (at timestamp not null default current_timestamp)');
  const bad = ['1969-12-31T00:00:00Z', '1970-01-01T00:00:00Z', '2200-01-01T00:00:00Z', null].map((at) => ({ at }));
  const good = times(20, () => ({ at: '2020-01-01T00:00:00Z' }));
  expect(await load(db, [...bad, ...good])).toMatchObject({ inserted: 20, records: [1, 2, 3, 4] });
});

test('text of bits is not taken for a decimal number', async () => {
  const { db } = await setUp('create table t (b bit(8))');
  await load(
    db,
    ['00000101', '10000001', '011', '101', 101].map((b) => ({ b })),
    { locale: 'de-DE' },
  );
  const varbit = {
    async *read({ describe }) {
      describe({ columns: [{ name: 'b', type: { kind: 'other', name: 'bit varying' } }] });
      yield { rows: [{ b: '101' }] };
    },
  };
  await load(db, varbit);
  expect((await read(db)).map(({ b }) => b)).toEqual([5, 129, 3, 101, 101, 5]);
});

test('a FLOAT has all its digits in a query and a condition, and refuses more', async () => {
  const { db } = await setUp('create table t (f float, scaled float(12,2))');
  const rows = [{ f: '52.520008' }, { f: '52.5200081234' }, { scaled: '1234567.89' }];
  expect((await load(db, rows)).records).toEqual([2, 3]);
  expect(await read(db, { sql: 'select f from t where f > ?', parameters: [1] })).toEqual([{ f: 52.520008 }]);
  expect(await read(db, { table: 't', columns: ['f'], where: { f: 52.520008 } })).toEqual([{ f: 52.520008 }]);
});

test('a JSON number is stored whole or refused', async () => {
  const { db } = await setUp('create table t (j json)');
  const rows = ['[0.12345678901234567890123]', '["0.12345678901234567890123"]'].map((j) => ({ j }));
  expect((await load(db, rows)).records).toEqual(IS_MARIADB ? [] : [1]);
});

test("a row's error is its reject, whatever its number, state or language", async () => {
  const { db } = await setUp(
    `create table t (id int primary key, place point, email varchar(9) unique, n int not null default 0)`,
    `create trigger judge before insert on t for each row case new.id
       when 2 then signal sqlstate 'ZZ001' set message_text = 'Nein';
       when 3 then signal sqlstate '45000' set mysql_errno = 1045;
       when 4 then signal sqlstate 'HY000' set mysql_errno = 30001;
       when 5 then signal sqlstate '02000';
       when 6 then signal sqlstate '08001';
       else begin end; end case`,
  );
  const odd = { 7: { place: 'POINT(1)' }, 8: { email: '1' }, 9: { n: null } };
  const { rejects, inserted } = await load(
    db,
    numbered(30, (id) => ({ email: `${id}`, n: 1, ...odd[id] })),
  );
  expect(rejects.map(({ record }) => record)).toEqual([2, 3, 4, 5, 6, 7, 8, 9]);
  expect([inserted, ...rejects.slice(-2).map(({ field }) => field)]).toEqual([22, 'email', 'n']);
});

test('keyless rows with links take few statements, also where ids go up in steps', async () => {
  const { db } = await setUp();
  await createTables(
    db,
    SHOP.map((table) => table.replace('(13) not null unique', '(13)')),
  );
  const counter = countStatements(db);
  const rows = times(2000, (at) => ({ name: `p${at}`, tags: [`t${at % 7}`] }));
  await db.transaction(async (tx) => {
    await tx.query('set session auto_increment_increment = 3');
    await from(rows)
      .through(relateMany(tx, { from: 'tags', table: 'tags', match: 'name', createIfMissing: true }))
      .to(sqlSaver(tx, 'products'));
  });
  expect(counter.count).toBeLessThan(60);
  const links = await db.query(`select p.name, t.name as tag from products p
    join product_tags on product_id = p.id join tags t on t.id = tag_id order by p.id`);
  expect(links).toEqual(rows.map(({ name, tags: [tag] }) => ({ name, tag })));
});

test.each([
  ['a UUID', 'char(36)', 'uuid()'],
  ['an id of its own', 'int auto_increment', '1000 - 2 * cast(substr(new.name, 2) as signed)'],
])('a parent gets %s from a trigger', async (_name, type, id) => {
  const { db } = await setUp(
    `create table parents (id ${type} primary key, name varchar(9))`,
    `create trigger new_id before insert on parents for each row set new.id = ${id}`,
    'create table t (name varchar(9), parent_id varchar(36))',
  );
  await from(times(60, (at) => ({ name: `p${at % 20}`, parent: `p${at % 20}` })))
    .through(relate(db, { from: 'parent', table: 'parents', match: 'name', as: 'parent_id', createIfMissing: true }))
    .to(sqlSaver(db, 't'));
  const joined = 'select count(*) as n from t join parents p on p.id = t.parent_id and p.name = t.name';
  expect(await db.query(joined)).toEqual([{ n: 60 }]);
});

test('rows that look alike are each read back with their own UUID', async () => {
  const { db } = await setUp(
    'create table t (id char(36) primary key, name varchar(9), note text)',
    'create trigger new_id before insert on t for each row set new.id = uuid()',
    "insert into t (name) values ('a')",
  );
  const saved = [];
  const rows = [{ name: 'a' }, { name: 'A', note: 'x' }, { name: 'b' }, { name: 'a' }];
  await load(db, rows, { afterSave: (some) => void saved.push(...some.map((one) => one.stored)) });
  expect(saved).toMatchObject(rows);
  expect(new Set(saved.map(({ id }) => id)).size).toBe(4);
});

test.runIf(IS_MARIADB)('an invisible id is read only by name, or once it is referred to', async () => {
  const { db } = await setUp(
    'create table t (my_row_id bigint auto_increment invisible primary key, a int, b int invisible)',
    'insert into t (a, b) values (1, 2)',
  );
  expect(await read(db)).toEqual([{ a: 1, b: 2 }]);
  expect(await read(db, { table: 't', keyset: true })).toEqual([{ a: 1, b: 2 }]);
  expect(await read(db, { table: 't', columns: ['my_row_id'] })).toEqual([{ my_row_id: 1 }]);
  await db.query('create table child (t_id bigint, foreign key (t_id) references t (my_row_id))');
  expect(await read(db)).toEqual([{ my_row_id: 1, a: 1, b: 2 }]);
});
