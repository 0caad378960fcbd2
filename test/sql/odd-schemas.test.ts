import { from } from '@rowpipe/core';
import { sqlReader } from '@rowpipe/readers/sql';
import { sqlSaver } from '@rowpipe/savers/sql';
import { describe, expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { count, load, numbered, read } from './support.ts';

const LOWER_CASING = {
  sqlite: ['create trigger lower after insert on t begin update t set email = lower(email); end'],
  postgres: [
    'create function lower_email() returns trigger language plpgsql as $$ begin new.email = lower(new.email); return new; end $$',
    'create trigger lower before insert on t for each row execute function lower_email()',
  ],
  mysql: ['create trigger lower before insert on t for each row set new.email = lower(new.email)'],
};

describe.each(SQL_ENGINES)('on %s', (engine) => {
  const tree = (action = '') =>
    freshDatabase(
      engine,
      `create table t (id integer primary key, p integer, foreign key (p) references t (id) ${action})`,
    );
  const chain = numbered(3, (id) => ({ p: id - 1 || null }));

  test.each([7, 1000])('an appended row may come before its parent, at batch size %i', async (batchSize) => {
    const db = await tree();
    const parents = { 1: 20, 20: 40, 5: 1, 9: 99 };
    const report = await load(
      db,
      numbered(40, (id) => ({ p: parents[id] ?? null })),
      {},
      { batchSize },
    );
    expect(report).toMatchObject({ inserted: 39, records: [9] });
  });

  test('sync does not cascade to rows that the source has', async () => {
    const db = await tree('on delete cascade');
    await load(db, chain);
    await expect(load(db, chain.slice(1), { mode: 'sync' })).rejects.toMatchObject({ code: 'UNSAFE_OPERATION' });
    expect(await load(db, chain.slice(0, 1), { mode: 'sync' })).toMatchObject({ deleted: 2 });
  });

  test('a table that refers to itself can be overwritten', async () => {
    const db = await tree();
    await load(db, chain);
    expect(await load(db, chain, { mode: 'overwrite' })).toMatchObject({ deleted: 3, inserted: 3 });
  });

  test('sync deletes nothing when a trigger changes a key', async () => {
    const exact = engine === 'mysql' ? 'collate utf8mb4_bin' : '';
    const db = await freshDatabase(
      engine,
      `create table t (email varchar(20) ${exact} primary key)`,
      ...LOWER_CASING[engine],
    );
    expect(await load(db, [{ email: 'Ann@x.org' }], { mode: 'sync' })).toMatchObject({ inserted: 1, deleted: 0 });
    expect(await count(db)).toBe(1);
  });

  test('a table read by keyset can overwrite itself on one connection', async () => {
    const db = await freshDatabase(engine, 'create table t (id integer primary key)');
    await load(db, numbered(100));
    await db.transaction((inside) =>
      from(sqlReader(inside, { table: 't', keyset: true })).to(sqlSaver(inside, 't', { mode: 'overwrite' }), {
        batchSize: 5,
      }),
    );
    expect(await count(db)).toBe(100);
  });

  test('a created key tells apart what differs only in case or trailing spaces', async () => {
    const db = await freshDatabase(engine);
    expect(await load(db, [{ k: 'x' }, { k: 'x ' }, { k: 'X' }], { key: 'k' })).toMatchObject({ inserted: 3 });
  });

  test('a created table outlasts a first chunk that is undone', async () => {
    const db = await freshDatabase(
      engine,
      'create table source (id integer)',
      'insert into source values (1), (1), (2), (3)',
    );
    const options = { transaction: 'chunk', chunkSize: 2, maxErrors: 1 };
    const report = await from(sqlReader(db, { table: 'source', orderBy: 'id' })).to(
      sqlSaver(db, 't', { key: 'id', onDuplicate: 'fail' }),
      options,
    );
    expect(report).toMatchObject({ inserted: 2, rejected: 2 });
  });

  test('overwriting a view needs cascade', async () => {
    const db = await freshDatabase(engine, 'create table base (id integer)', 'create view t as select * from base');
    await expect(load(db, numbered(1), { mode: 'overwrite' })).rejects.toMatchObject({ code: 'UNSAFE_OPERATION' });
  });
});

test('a row that waited for its date to be settled is rejected once', async () => {
  const db = await freshDatabase('sqlite', 'create table t (id integer, d date)');
  const rows = [
    { id: 'x', d: '04/05/2021' },
    { id: '2', d: '25/05/2021' },
  ];
  expect(await load(db, rows, {}, { transaction: 'chunk', chunkSize: 1 })).toMatchObject({ read: 2, records: [1, 2] });
});

test('a rejects file does not vouch for a decimal point, since its source may have had commas', async () => {
  const db = await freshDatabase('sqlite', 'create table t (n decimal(9,3))');
  const { rejects } = await load(db, [{ n: '1.234', _line: '7', _error: 'was bad' }]);
  expect(rejects).toMatchObject([{ code: 'AMBIGUOUS_INPUT' }]);
});

test('SQLite matches keys as other programs have spelled them', async () => {
  const stored = "insert into t values ('2026-01-01T10:00:00', '123E4567E89B12D3A456426614174000', 'kept')";
  const db = await freshDatabase(
    'sqlite',
    'create table t (at datetime, id uuid, note text, primary key (at, id))',
    stored,
  );
  const [{ at, id }] = await read(db, { table: 't', where: { at: '2026-01-01T10:00:00' } });
  expect(await load(db, [{ at, id }], { mode: 'sync' })).toMatchObject({ unchanged: 1, deleted: 0 });
});

test('a keyset that only the collation deems repeated is refused', async () => {
  const db = await freshDatabase(
    'sqlite',
    'create table t (k text collate nocase)',
    "insert into t values ('a'), ('A'), ('b')",
  );
  await expect(read(db, { sql: 'select k from t', keyset: 'k' }, { batchSize: 1 })).rejects.toThrow('not unique');
});

describe.runIf(SQL_ENGINES.includes('postgres'))('PostgreSQL', () => {
  test('cuts and rounds nothing in arrays, bits and money, on update either', async () => {
    const db = await freshDatabase(
      'postgres',
      'create table t (id int primary key, words varchar(3)[], prices numeric(5,2)[], bits bit(3), cash money)',
    );
    await load(db, [{ id: 1, words: '{ a b , "c", null}', cash: '$1,250.50' }]);
    const bad = [
      { words: '{abcdef}' },
      { words: '{a' },
      { words: '{a,,b}' },
      { prices: '{1.239}' },
      { bits: '10101' },
      { cash: '12,50' },
      { cash: '1.005' },
    ];
    expect(
      await load(
        db,
        bad.map((row) => ({ id: 1, ...row })),
        { mode: 'update' },
      ),
    ).toMatchObject({ rejected: bad.length });
    expect(await db.query('select words, cash::numeric::text from t')).toEqual([
      { words: ['a b', 'c', null], cash: '1250.50' },
    ]);
  });

  test('sees a cascade from a partition', async () => {
    const db = await freshDatabase(
      'postgres',
      'create table whole (id int primary key) partition by hash (id); create table t partition of whole for values with (modulus 1, remainder 0)',
      'create table child (id int references whole on delete cascade); insert into t values (1); insert into child values (1)',
    );
    await expect(load(db, numbered(1), { mode: 'overwrite' })).rejects.toThrow('would also delete rows of child');
  });

  test('rejects an update that a trigger discards, and a query without columns', async () => {
    const db = await freshDatabase(
      'postgres',
      'create table t (id int primary key, n int); insert into t values (1, 1)',
      'create function never() returns trigger language plpgsql as $$ begin return null; end $$',
      'create trigger never before update on t for each row execute function never()',
    );
    expect(await load(db, [{ id: 1, n: 2 }], { mode: 'update' })).toMatchObject({ updated: 0, rejected: 1 });
    await expect(read(db, 'select from t')).rejects.toThrow('no columns');
  });
});

describe.runIf(SQL_ENGINES.includes('mysql'))('MySQL', () => {
  test('takes no number for a set, and no short year', async () => {
    const db = await freshDatabase('mysql', "create table t (s set('a', 'b'), y year)");
    expect((await load(db, [{ s: '3' }, { y: '69.0' }, { s: 'a,b', y: 1969 }])).records).toEqual([1, 2]);
  });

  test('makes no dry run through a view of a table without transactions', async () => {
    const db = await freshDatabase(
      'mysql',
      'create table base (id int) engine = MyISAM',
      'create view t as select * from base',
    );
    await expect(load(db, numbered(1), {}, { dryRun: true })).rejects.toThrow('cannot undo');
  });

  test('does not page by an enum, which sorts in another order than it compares', async () => {
    const db = await freshDatabase('mysql', "create table t (id int primary key, e enum('b', 'a'))");
    await expect(read(db, { table: 't', orderBy: 'e', keyset: true })).rejects.toThrow('cannot page by e');
  });
});
