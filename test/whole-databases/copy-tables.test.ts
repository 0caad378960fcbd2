import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { describe, expect, onTestFinished, test } from 'vitest';
import { copy, diff, type Reject } from '../../src/index.ts';
import { freshUrl, SQL_ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { ask, column, failure, tablesIn, urlWith } from './support.ts';

const all = { allTables: true };

/** Teams and people need each other, and neither may be null. */
function cycle(engine: string) {
  const lead = 'foreign key (lead_id) references people (id)';
  return [
    `create table teams (id int primary key, lead_id int not null${engine === 'sqlite' ? `, ${lead}` : ''})`,
    'create table people (id int primary key, team_id int not null, name varchar(5), foreign key (team_id) references teams (id))',
    'create table notes (id int primary key, person_id int, foreign key (person_id) references people (id) on delete cascade)',
    ...(engine === 'sqlite' ? [] : [`alter table teams add constraint led ${lead}`]),
  ];
}

const staff = (...more: string[]) =>
  urlWith(
    'sqlite',
    'pragma foreign_keys = 0',
    ...cycle('sqlite'),
    'insert into teams values (1, 2)',
    "insert into people values (1, 1, 'Ann'), (2, 1, 'Bo')",
    'insert into notes values (1, 1), (2, 2)',
    ...more,
  );

const TENANTS = [
  'create table boards (id integer primary key, tenant_id int not null)',
  `create table tasks (id integer primary key, tenant_id int not null, board_id int references boards (id),
    parent_id int references tasks (id))`,
  'insert into boards values (1, 7), (2, 8)',
  'insert into tasks values (1, 7, 1, null), (2, 7, 1, 1), (3, 8, 2, null)',
];

const numbers = (count: number) =>
  `with recursive n (i) as (select 1 union all select i + 1 from n where i < ${count}) select i from n`;

describe.each(SQL_ENGINES)('into %s', (engine) => {
  test('existing tables with a cycle take every mode, and keep their keys', async () => {
    const [source, target] = [await staff(), await urlWith(engine, ...cycle(engine))];
    expect(await copy(source, target, all)).toMatchObject({ inserted: 5 });
    await ask(
      source,
      'pragma foreign_keys = 0',
      'delete from notes where id = 1',
      'delete from people where id = 1',
      "insert into people values (3, 1, 'Cy')",
      'update teams set lead_id = 3',
    );
    const synced = await copy(source, target, { ...all, verify: true, options: { mode: 'sync' } });
    expect(synced).toMatchObject({
      read: 4,
      inserted: 1,
      updated: 1,
      unchanged: 2,
      deleted: 2,
      verification: { equal: true },
    });
    const replaced = await copy(source, target, { ...all, verify: true, options: { mode: 'overwrite' } });
    expect(replaced).toMatchObject({ inserted: 4, deleted: 4, verification: { equal: true } });
    expect(await copy(source, target, { ...all, options: { key: 'id' } })).toMatchObject({ skipped: 4 });
    await expect(ask(target, 'insert into teams values (2, 9)')).rejects.toThrow();
  });

  test('overwrite counts the rows that a cycle deletes by cascading', async () => {
    const cascading = cycle(engine).map((sql) => sql.replace(/references \w+ \(id\)(?! on)/, '$& on delete cascade'));
    const [source, target] = [await staff(), await urlWith(engine, ...cascading)];
    await copy(source, target, all);
    const { tables } = await copy(source, target, { ...all, options: { mode: 'overwrite' } });
    const deleted = Object.fromEntries(tables.map((table) => [table.name, table.deleted]));
    expect(deleted).toEqual({ teams: 1, people: 2, notes: 2 });
  });

  test('a failure leaves existing tables as they were, and no new ones', async () => {
    const source = await staff(
      'create table extra (id integer primary key)',
      'insert into extra values (1)',
      'insert into teams values (2, 9)',
    );
    const target = await urlWith(engine, ...cycle(engine));
    const error = await failure(copy(source, target, all));
    expect(error.code).toBe('CONSTRAINT_VIOLATION');
    expect(error.report).toMatchObject({ status: 'failed', inserted: 0 });
    expect(await tablesIn(target)).toEqual(['notes', 'people', 'teams']);
    expect(await column(target, 'select count(*) from people')).toEqual([0]);
  });

  test('an orphan in existing tables with a cycle is rejected with the rows that need it', async () => {
    const [source, target] = [await staff(), await urlWith(engine, ...cycle(engine))];
    await copy(source, target, all);
    await ask(
      source,
      'pragma foreign_keys = 0',
      'insert into teams values (2, 9), (3, 3)',
      "insert into people values (3, 2, 'Cy'), (4, 1, 'Di'), (5, 1, 'too long')",
      'update people set team_id = 3 where id = 1',
      'insert into notes values (3, 3), (4, 1)',
    );
    const [rejects, told] = [join(scratch(), 'rejects'), [] as string[]];
    const onReject = ({ origin }: Reject) => told.push(`${origin.source} ${origin.raw.id}`);
    const report = await copy(source, target, { ...all, rejects, onReject, options: { mode: 'update' } });
    expect(report).toMatchObject({ read: 12, inserted: 2, updated: 0, unchanged: 4, rejected: 6 });
    expect(told.sort()).toEqual(['notes 3', 'people 1', 'people 3', 'people 5', 'teams 2', 'teams 3']);
    expect(readFileSync(join(rejects, 'teams.csv'), 'utf8')).toMatch(/^id,.*\n2,9,.*no row in people.*\n3,3,.*\n$/);
    expect(await column(target, 'select id from people where team_id = 1 order by id')).toEqual([1, 2, 4]);
    expect(await column(target, 'select id from notes order by id')).toEqual([1, 2, 4]);
  });

  test('a scope confines every table, when it is created, synced, overwritten and compared', async () => {
    const source = await urlWith('sqlite', ...TENANTS, 'create table countries (code text)');
    const target = await freshUrl(engine);
    const only = (tenant_id: number) => ({ exceptTables: 'countries', scope: { tenant_id } });
    expect((await failure(copy(source, target, { ...all, scope: { tenant_id: 7 } }))).facts.tables).toEqual([
      'countries',
    ]);
    expect(await copy(source, target, only(8))).toMatchObject({ read: 2, inserted: 2 });
    expect(await copy(source, target, { ...only(7), verify: true })).toMatchObject({
      verification: { equal: true, same: 3 },
    });
    await ask(source, 'delete from tasks where id in (2, 3)');
    expect(await diff(source, target, only(7))).toMatchObject({ same: 2, onlyInB: 1 });
    expect(await copy(source, target, { ...only(7), options: { mode: 'sync' } })).toMatchObject({ deleted: 1 });
    expect(await copy(source, target, { ...only(7), options: { mode: 'overwrite' } })).toMatchObject({ deleted: 2 });
    expect(await column(target, 'select id from tasks order by id')).toEqual([1, 3]);
  });

  test("a new table's row cannot refer to another scope, and a database without tenants can become one", async () => {
    const [source, target] = [
      await urlWith('sqlite', ...TENANTS, 'insert into tasks values (4, 7, 2, null)'),
      await freshUrl(engine),
    ];
    await copy(source, target, { tables: 'boards' });
    const options = { tables: 'tasks', scope: { tenant_id: 7 } };
    expect((await failure(copy(source, target, options))).message).toMatch(/no row (in|of) boards/);
    expect(await copy(source, target, { ...options, maxErrors: 1 })).toMatchObject({ inserted: 2, rejected: 1 });

    const single = await staff();
    for (const tenant_id of [7, 8]) await copy(single, target, { ...all, scope: { tenant_id } });
    expect(await column(target, 'select tenant_id from teams order by 1')).toEqual([7, 8]);
    expect(await diff(single, target, { tables: 'people', scope: { tenant_id: 8 } })).toMatchObject({
      equal: true,
      same: 2,
    });
  });

  test('a dry run gives the statements for files and collections too', async () => {
    const [folder, mongo, target] = [join(scratch(), 'files'), await freshUrl('mongodb'), await freshUrl(engine)];
    const source = await staff('create unique index by_name on people (name)');
    for (const place of [folder, mongo]) await copy(source, place, all);
    const planned = async (place: string) => (await copy(place, target, { tables: 'people', dryRun: true })).ddl ?? [];
    expect(await planned(folder)).toEqual([expect.stringMatching(/^create table .*team_id\W+(bigint|integer)/is)]);
    const ddl = await planned(mongo);
    expect(await tablesIn(target)).toEqual([]);
    await ask(target, ...ddl, "insert into people (_id, name) values ('a', 'Bo')");
    await expect(ask(target, "insert into people (_id, name) values ('b', 'Bo')")).rejects.toThrow();
  });

  test('a row that does not fit fails the copy, or is rejected with the rows that need it', async () => {
    const source = await staff("update people set name = 'Annabel' where id = 1");
    const [target, rejects] = [await freshUrl(engine), join(scratch(), 'rejects')];
    expect((await failure(copy(source, target, all))).message).toMatch(/people.*Annabel/);
    expect(await tablesIn(target)).toEqual([]);

    const report = await copy(source, target, { ...all, rejects, verify: true });
    expect(report).toMatchObject({ read: 5, inserted: 3, rejected: 2, verification: { equal: false, onlyInA: 2 } });
    expect(readdirSync(rejects)).toEqual(['notes.csv', 'people.csv']);
    expect(readFileSync(join(rejects, 'notes.csv'), 'utf8')).toMatch(
      /^id,person_id,_line,_error\n1,1,,.*no row in people/,
    );
    writeFileSync(
      join(rejects, 'people.csv'),
      readFileSync(join(rejects, 'people.csv'), 'utf8').replace('Annabel', 'Ann'),
    );
    expect(await copy(rejects, target, all)).toMatchObject({ inserted: 2 });
    await expect(ask(target, 'insert into notes values (3, 9)')).rejects.toThrow();
  });

  test('a stopped copy says what the target holds, and goes on from there', async () => {
    const source = await staff(
      'create table wide (id integer primary key, person_id int references people (id))',
      `insert into wide select i, 1 from (${numbers(300)})`,
      'create index by_person on wide (person_id)',
    );
    const [target, stop] = [await freshUrl(engine), new AbortController()];
    const options = { ...all, resume: true, chunkSize: 100 };
    const onProgress = ({ table }: { table?: { read: number } }) => table?.read === 200 && stop.abort();
    const { report } = await failure(copy(source, target, { ...options, onProgress, signal: stop.signal }));
    const [held] = await column(target, 'select count(*) from wide');
    expect(held).toBeGreaterThan(0);
    expect(report.tables.at(-1)).toMatchObject({ name: 'wide', status: 'incomplete', inserted: held });

    expect((await failure(copy(source, target, all))).message).toMatch(/has not finished.*wide/);
    const resumed = await copy(source, target, { ...options, verify: true });
    expect(resumed).toMatchObject({ inserted: 305, verification: { equal: true } });
    expect(await tablesIn(target)).not.toContain('rowpipe_unfinished_tables');
    await expect(ask(target, 'insert into wide values (301, 9)')).rejects.toThrow();
  });

  test('later runs copy what is new, and tables without the column whole', async () => {
    const source = await staff('alter table notes add version int', 'update notes set version = id');
    const [target, options] = [await freshUrl(engine), { ...all, incremental: 'version', verify: true }];
    await copy(source, target, options);
    await ask(source, 'insert into notes values (3, 1, 3)', "update people set name = 'Al' where id = 1");
    const report = await copy(source, target, options);
    expect(report).toMatchObject({ inserted: 1, updated: 1, verification: { equal: true } });
    expect(report.tables?.at(-1)?.read).toBeLessThan(3);
    expect(report.notices).toMatchObject([{ code: 'READ_IN_FULL', facts: { tables: { length: 2 } } }]);
  });
});

test.each(['postgres', 'mysql'])('all tables of %s are read as of one moment', async (engine) => {
  const names = ['a', 'b', 'c'];
  const source = await urlWith(
    engine,
    ...names.flatMap((name) => [`create table ${name} (id int)`, `insert into ${name} values (1)`]),
  );
  const onProgress = () => ask(source, ...names.map((name) => `insert into ${name} values (2)`));
  const report = await copy(source, await freshUrl('sqlite'), { ...all, onProgress, verify: true });
  expect(report).toMatchObject({ inserted: 3, verification: { equal: true } });
  expect(await column(source, 'select max(id) from c')).toEqual([2]);
});

async function collections(engine: string, ids: readonly unknown[]) {
  const url = await freshUrl(engine);
  const client = new MongoClient(url);
  onTestFinished(() => client.close());
  const add = async (...more: unknown[]) => {
    for (const name of ['a', 'b'])
      await client
        .db()
        .collection(name)
        .insertMany(more.map((_id) => ({ _id }) as object));
  };
  await add(...ids);
  return { url, add, db: client.db(), admin: client.db('admin') };
}

test('a MongoDB replica set is read as of one moment, and a standalone server with a notice', async () => {
  const { url, add } = await collections('mongodb-replica', [1]);
  let next = 2;
  const report = await copy(url, join(scratch(), 'out'), { ...all, onProgress: () => add(next++), verify: true });
  expect(next).toBeGreaterThan(2);
  expect(report).toMatchObject({ inserted: 2, notices: [], verification: { equal: true } });
  const alone = await copy((await collections('mongodb', [1])).url, join(scratch(), 'out'), all);
  expect(alone.notices).toMatchObject([{ code: 'NO_SNAPSHOT' }]);
});

test('a copy that outlasts its MongoDB snapshot goes on with a notice, and has each document once', async () => {
  const ids = Array.from({ length: 400 }, (_, at) => (at % 2 ? at : `id ${at}`));
  const { url, add, admin, db } = await collections('mongodb-replica', ids);
  const keep = (seconds: number) => admin.command({ setParameter: 1, minSnapshotHistoryWindowInSeconds: seconds });
  let expired: Promise<void> | undefined;
  const expire = async () => {
    const { was, operationTime } = await keep(0);
    onTestFinished(async () => void (await keep(was)));
    const readConcern = { level: 'snapshot', atClusterTime: operationTime };
    await add(-1);
    await expect
      .poll(
        () =>
          admin
            .command({ appendOplogNote: 1, data: { at: 1 } })
            .then(() => db.command({ find: 'a', readConcern }))
            .catch((error) => error.code),
        { timeout: 20_000 },
      )
      .toBe(239);
  };
  const target = join(scratch(), 'out');
  const report = await copy(url, target, {
    tables: 'a',
    to: 'ndjson',
    batchSize: 5,
    onProgress: () => (expired ??= expire()),
  });
  expect(report).toMatchObject({ read: 400, inserted: 400, notices: [{ code: 'NO_SNAPSHOT', facts: { table: 'a' } }] });
  expect(await diff(url, target, { table: 'a' })).toMatchObject({ same: 400, onlyInA: 1 });
});

test('ids that become equal in a table are rejected, and not skipped', async () => {
  const { url } = await collections('mongodb', [1, '1']);
  const report = await copy(url, await freshUrl('sqlite'), { tables: 'a', maxErrors: 1 });
  expect(report).toMatchObject({ inserted: 1, skipped: 0, rejected: 1 });
});

test('PostgreSQL keeps its own types, checks and indexes, and a partitioned table is copied once', async () => {
  const source = await urlWith(
    'postgres',
    `create schema sales; create type sales.mood as enum ('ok', 'bad'); create domain positive as int check (value > 0);
    create function stamp() returns int language sql as 'select 1';
    create sequence tickets start 500; select nextval('tickets');
    create table sales."Items" (id int generated always as identity (increment by 5) primary key, serial_id serial,
      ticket bigint default nextval('tickets'), moods sales.mood[] default '{}', size positive check (size < 9), span interval,
      address inet, stamped int default stamp(), twice int generated always as (size * 2) stored, name text collate "C");
    create unique index lower_name on sales."Items" (lower(name)) where size > 1;
    create table events (day date, item int references sales."Items" deferrable initially deferred, primary key (day)) partition by range (day);
    create table events_old partition of events for values from (minvalue) to ('2020-01-01');
    create table events_new partition of events default;
    create unique index one_a_day on events_new (item);
    create index on events (item);
    create table countdown (id int generated always as identity (increment by -1) primary key);
    insert into sales."Items" (moods, size, span, address, name) values ('{ok,bad}', 2, '1 mon 2 days', '10.0.0.1/8', 'A');
    insert into events values ('2019-01-01', 1), ('2021-01-01', 1)`,
  );
  const target = await freshUrl('postgres');
  const report = await copy(source, target, { ...all, verify: true });
  expect(report).toMatchObject({ inserted: 3, verification: { equal: true } });
  expect(report.leftOut?.map(({ kind, name }) => `${kind} ${name}`).sort()).toEqual([
    'default stamped',
    'object of a partition index one_a_day',
    'partitioning RANGE (day)',
    'routine stamp',
  ]);
  const types = `select format_type(atttypid, atttypmod) || attidentity::text || attgenerated::text || attcollation from pg_attribute where attrelid = 'sales."Items"'::regclass order by attnum`;
  expect(await column(target, types)).toEqual(await column(source, types));
  const insert = (values: string) =>
    ask(target, `insert into sales."Items" (size, name) values (${values}) returning id, serial_id, ticket, twice`);
  expect(await insert("3, 'b'")).toEqual([{ id: 6, serial_id: 2, ticket: 502, twice: 6 }]);
  for (const refused of ["3, 'B'", "0, 'c'", "9, 'c'"]) await expect(insert(refused)).rejects.toThrow();

  const other = await copy(source, await freshUrl('mysql'), { ...all, verify: true });
  expect(other).toMatchObject({
    tables: [{ target: 'countdown' }, { target: 'sales_Items' }, { target: 'events' }],
    verification: { equal: true },
  });
  expect(other.leftOut?.map(({ kind }) => kind)).toEqual(
    expect.arrayContaining([
      'check',
      'unique index',
      'domain',
      'type',
      'generated column',
      'generated id',
      'step of generated id',
    ]),
  );
});

test("MariaDB's empty label is rejected and not made null, and a table's history is listed", async () => {
  const source = await urlWith(
    'mysql',
    "create table t (id int primary key, state enum('on', 'off')) with system versioning",
    "insert ignore into t values (1, 'wrong'), (2, null), (3, 'on')",
  );
  const report = await copy(source, await freshUrl('mysql'), { ...all, maxErrors: 1 });
  expect(report).toMatchObject({ inserted: 2, rejected: 1, leftOut: [{ kind: 'history' }] });
});

test('SQLite keeps its own statements', async () => {
  const source = await staff(
    `create table odd ( -- it's (odd
      id integer primary key autoincrement, name text collate nocase unique check (name <> ''), twice as (id * 2))`,
    'create index partial on odd (lower(name)) where id > 1',
    "insert into odd (id, name) values (1, 'a'), (7, 'b')",
    'delete from odd where id = 7',
  );
  const target = await freshUrl('sqlite');
  expect(await copy(source, target, { ...all, verify: true })).toMatchObject({
    leftOut: [],
    verification: { equal: true },
  });
  const tables = "select sql from sqlite_master where type = 'table' order by name";
  expect(await column(target, tables)).toEqual(await column(source, tables));
  expect(await column(target, "insert into odd (name) values ('c') returning id")).toEqual([8]);
});

test('tables go to MongoDB and back with their unique keys', async () => {
  const source = await staff(
    'create unique index by_name on people (name)',
    'insert into people values (3, 1, null), (4, 1, null)',
  );
  const [mongo, again, back] = [await freshUrl('mongodb'), await freshUrl('mongodb'), await freshUrl('mysql')];
  expect(await copy(source, mongo, { ...all, verify: true })).toMatchObject({
    inserted: 7,
    verification: { equal: true },
  });
  await copy(mongo, again, all);
  const client = new MongoClient(again);
  const twin = client.db().collection('people').insertOne({ id: 9, name: 'Bo' });
  await expect(twin.finally(() => client.close())).rejects.toThrow(/duplicate/);
  expect(await copy(again, back, { ...all, verify: true })).toMatchObject({
    inserted: 7,
    verification: { equal: true },
  });
  await expect(ask(back, "insert into teams (_id, id) values ('x', 1)")).rejects.toThrow(/Duplicate/);
  expect(await diff(mongo, back)).toMatchObject({ equal: true, same: 7 });
  expect(await copy(source, mongo, { ...all, options: { mode: 'sync' } })).toMatchObject({ unchanged: 7 });
});

test('a stopped copy into a standalone MongoDB goes on by the primary keys', async () => {
  const source = await urlWith('sqlite', 'create table t (id integer primary key)', `insert into t ${numbers(30)}`);
  const [target, stop] = [await freshUrl('mongodb'), new AbortController()];
  const options = { ...all, resume: true, chunkSize: 10 };
  const stopped = await failure(
    copy(source, target, { ...options, onProgress: () => stop.abort(), signal: stop.signal }),
  );
  expect(stopped.code).toBe('CANCELLED');
  expect(await copy(source, target, { ...options, verify: true })).toMatchObject({
    verification: { equal: true, same: 30 },
  });
});

test('a table of rejects keeps its _line and _error, also on its way through files', async () => {
  const table = 'create table bad (id int, _line int, _error text)';
  const source = await urlWith('sqlite', table, "insert into bad values (1, 7, 'too long')");
  const [folder, fresh, restored] = [join(scratch(), 'out'), await freshUrl('sqlite'), await urlWith('sqlite', table)];
  for (const [a, b] of [
    [source, fresh],
    [source, folder],
    [folder, restored],
  ])
    await copy(a, b, all);
  for (const url of [fresh, restored])
    expect(await ask(url, 'select * from bad')).toEqual([{ id: 1, _line: 7, _error: 'too long' }]);
});

test('patterns choose tables, and a key to a table that stays behind is listed', async () => {
  const [source, target] = [await staff(), await freshUrl('sqlite')];
  const report = await copy(source, target, { tables: ['N*', 'team?', 'people'], exceptTables: ['peo*', 'teams'] });
  expect(await tablesIn(target)).toEqual(['notes']);
  expect(report.leftOut).toMatchObject([{ table: 'notes', kind: 'foreign key' }]);
  await ask(target, 'insert into notes values (3, 9)');
  expect((await failure(copy(source, target, { tables: 'peple' }))).message).toMatch(
    /no table matches "peple".*"people"/,
  );
});

test('names that cannot be kept are refused before any work, and those of indexes are fitted', async () => {
  const long = 'x'.repeat(70);
  const clashing = await urlWith('postgres', 'create table a (id int, "ID" int)', 'create table "A" (id int)');
  const target = await freshUrl('sqlite');
  expect((await failure(copy(clashing, target, all))).facts.faults).toHaveLength(2);
  expect(existsSync(target.slice('sqlite:'.length))).toBe(false);

  const source = await urlWith(
    'sqlite',
    `create table t (a int, b int)`,
    `create index ${long}1 on t (a)`,
    `create index ${long}2 on t (b)`,
    `create table ${long} (a int)`,
  );
  expect((await failure(copy(source, clashing, all))).message).toMatch(/longer than 63 bytes/);
  await copy(source, clashing, { tables: 't' });
  expect(await column(clashing, "select count(*) from pg_indexes where tablename = 't'")).toEqual([2]);
});

test.each(['postgres', 'mysql'])('the column names of files are refused before any work on %s', async (engine) => {
  const [folder, target, long] = [scratch(), await freshUrl(engine), 'x'.repeat(70)];
  writeFileSync(join(folder, 'a.csv'), 'id\n1\n');
  writeFileSync(join(folder, 'b.csv'), `id,${long}\n1,2\n`);
  writeFileSync(join(folder, 'c.ndjson'), '{"id":1}\n{"ID":2}\n');
  const started: unknown[] = [];
  const error = await failure(copy(folder, target, { ...all, onProgress: ({ table }) => started.push(table) }));
  expect(started).toEqual([]);
  expect(error.facts.faults).toEqual([
    expect.stringContaining(`b's column "${long}" is longer`),
    `c's column "id" and c's column "ID" would have one name`,
  ]);
  expect(await tablesIn(target)).toEqual([]);
});

test('a dry run gives statements that make the schema, and changes nothing', async () => {
  const target = await freshUrl('postgres');
  const { ddl = [], tables } = await copy(await staff(), target, { ...all, dryRun: true });
  expect(tables?.at(-1)).toMatchObject({ name: 'notes', action: 'create' });
  expect(await tablesIn(target)).toEqual([]);
  await ask(target, ...ddl);
  await expect(ask(target, 'insert into notes values (3, 9)')).rejects.toThrow(/foreign key/);
});

test('restart makes unfinished tables again, with their sequences', async () => {
  const source = await urlWith(
    'postgres',
    'create table t (id serial primary key)',
    'insert into t select generate_series(1, 30)',
  );
  const [target, stop] = [await freshUrl('postgres'), new AbortController()];
  await failure(
    copy(source, target, { ...all, resume: true, chunkSize: 10, onProgress: () => stop.abort(), signal: stop.signal }),
  );
  await ask(source, 'delete from t where id = 1');
  expect((await failure(copy(source, target, { ...all, resume: true, chunkSize: 10 }))).code).toBe('UNSAFE_OPERATION');
  expect(await copy(source, target, { ...all, restart: true })).toMatchObject({ inserted: 29 });
  expect(await column(target, 'insert into t default values returning id')).toEqual([31]);
});

test.each(SQL_ENGINES)('on %s, a new table may refer to one that is overwritten', async (engine) => {
  const target = await urlWith(engine, ...cycle(engine), 'drop table notes');
  await copy(await staff(), target, { exceptTables: 'notes' });
  const report = await copy(await staff(), target, { ...all, verify: true, options: { mode: 'overwrite' } });
  expect(report).toMatchObject({ inserted: 5, deleted: 3, verification: { equal: true } });
});

describe('large tables into PostgreSQL, whose keys are built while others load', () => {
  const large = (name: string, reference = '') => [
    `create table ${name} (id int primary key, parent_id int ${reference}, filler text)`,
    `insert into ${name} select n, n, repeat('x', 1000) from generate_series(1, 5000) n`,
  ];
  const chain = [...large('a'), ...large('b', 'references a'), ...large('c', 'references b')];

  test('have each key once', async () => {
    const [source, target] = [await urlWith('postgres', ...chain), await freshUrl('postgres')];
    expect(await copy(source, target, all)).toMatchObject({ inserted: 15_000 });
    const keys = await ask(target, "select conname from pg_constraint where contype = 'f' and convalidated order by 1");
    expect(keys.map(({ conname }) => conname)).toEqual(['b_parent_id_fkey', 'c_parent_id_fkey']);
  });

  test('are all dropped if a key fails', async () => {
    const orphan = ['alter table a disable trigger all', 'delete from a where id = 7'];
    const [source, target] = [await urlWith('postgres', ...chain, ...orphan), await freshUrl('postgres')];
    await expect(copy(source, target, all)).rejects.toThrow(/b_parent_id_fkey/);
    expect(await tablesIn(target)).toEqual([]);
  });
});
