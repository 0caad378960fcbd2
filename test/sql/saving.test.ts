import { from } from '@rowpipe/core';
import { sqlSaver } from '@rowpipe/savers/sql';
import { describe, expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { count, load, numbered, read, SERIAL } from './support.ts';

const TRIGGER = {
  sqlite: [
    "create trigger no before insert on t when new.name = 'trigger' begin select raise(abort, 'not that one'); end",
  ],
  postgres: [
    "create function no() returns trigger language plpgsql as $$ begin if new.name = 'trigger' then raise 'not that one'; end if; return new; end $$",
    'create trigger no before insert on t for each row execute function no()',
  ],
  mysql: [
    "create trigger no before insert on t for each row if new.name = 'trigger' then signal sqlstate '45000' set message_text = 'not that one'; end if",
  ],
};

describe.each(SQL_ENGINES)('on %s', (engine) => {
  const quote = (name) =>
    engine === 'mysql' ? `\`${name.replaceAll('`', '``')}\`` : `"${name.replaceAll('"', '""')}"`;

  test.each([{}, { key: 'id' }])('each refusal of the server lands on its own row, with %j', async (options) => {
    const db = await freshDatabase(
      engine,
      'create table parents (id integer primary key)',
      'insert into parents values (1)',
      'create table t (id integer primary key, name varchar(20) not null unique, n integer check (n >= 0), parent integer, foreign key (parent) references parents (id))',
      ...TRIGGER[engine],
    );
    const faults = {
      7: { name: 'n1' },
      1500: { n: -1 },
      1501: { parent: 2 },
      2200: { name: 'trigger' },
      2999: { name: null },
      3000: { name: undefined },
    };
    const report = await load(
      db,
      numbered(3000, (id) => ({ name: `n${id}`, n: 0, parent: 1, ...faults[id] })),
      options,
    );
    expect(report.records).toEqual(Object.keys(faults).map(Number));
    expect(report.rejects.map(({ code }) => code)).toEqual(Array(6).fill('CONSTRAINT_VIOLATION'));
    expect([report.rejects[0].field, report.rejects[3].reason]).toEqual(['name', 'not that one']);
    expect([report.inserted, await count(db)]).toEqual([2994, 2994]);
  });

  test.each([{}, { key: 'id' }])(
    'many refusals of each kind leave the same rows as one by one, with %j',
    async (options) => {
      const schema = [
        'create table parents (id integer primary key)',
        'insert into parents values (1)',
        'create table t (id integer primary key, name varchar(20) unique, n integer check (n >= 0), parent integer, foreign key (parent) references parents (id))',
        "insert into t values (0, 'n40', 0, null)",
      ];
      const rows = numbered(300, (id) => ({
        name: id % 37 ? `n${id % 290}` : `n${id - 3}`,
        n: id % 17 ? 0 : -1,
        parent: id % 41 ? 1 : 2,
      }));
      const taken = new Set(['n40']);
      const bad = rows.filter(({ name, n, parent }) => n < 0 || parent === 2 || taken.has(name) || !taken.add(name));
      const db = await freshDatabase(engine, ...schema);
      expect((await load(db, rows, options, { batchSize: 200 })).records).toEqual(bad.map(({ id }) => id));
      expect(await count(db)).toBe(301 - bad.length);
    },
  );

  test('the first bad row stops the run, names its place, and leaves the table as it was', async () => {
    const db = await freshDatabase(engine, 'create table t (id integer primary key, price decimal(10,2))');
    const rows = numbered(30_000, (id) => ({
      Price: id === 29_000 ? '12,5O' : '1.00',
      ...(id === 28_990 && { id: 1 }),
    }));
    const error = await from(rows)
      .to(sqlSaver(db, 't'))
      .catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'CONSTRAINT_VIOLATION', record: 28_990, report: { inserted: 0 } });
    await expect(from(rows.slice(28_999)).to(sqlSaver(db, 't'))).rejects.toThrow(
      /^record 1, Price: "12,5O" is not a number \(column price is \w+\(10,2\)\)/,
    );
    expect(await count(db)).toBe(0);
  });

  test('fields find their columns despite case, spaces and punctuation', async () => {
    const db = await freshDatabase(engine, 'create table t (first_name varchar(9), email varchar(9))');
    await load(db, [{ 'First Name': 'Ada', 'E-Mail': 'a@b' }]);
    await expect(load(db, [{ emial: 'x' }])).rejects.toThrow('Did you mean "email"?');
    await expect(load(db, [{ Email: 'x', 'e mail': 'y' }])).rejects.toThrow('both go to column email');
    await load(db, [{ email: 'c@d', age: 1 }], { unknownColumns: 'ignore' });
    expect(await read(db)).toEqual([
      { first_name: 'Ada', email: 'a@b' },
      { first_name: null, email: 'c@d' },
    ]);
  });

  test('odd names and values stay data', async () => {
    const db = await freshDatabase(engine);
    const table = 'a"b`c?; drop';
    const rows = JSON.parse('[{ "__proto__": "\'); drop table t; --", "constructor": "?", "a\\"`?$1": "\\\\\'" }]');
    for (const _pass of [1, 2]) await from(rows).to(sqlSaver(db, table, { key: '__proto__', onDuplicate: 'update' }));
    expect((await read(db, { table })).map(Object.entries)).toEqual(rows.map(Object.entries));
    expect(await count(db, quote(table))).toBe(1);
  });

  test('after explicit ids, the next generated one is free and the generator never goes back', async () => {
    const db = await freshDatabase(engine, `create table t (id ${SERIAL[engine]}, name varchar(9))`);
    await load(db, [{ id: 1, name: 'a' }, { name: 'b' }, { id: 50, name: 'c' }, { id: null, name: 'd' }]);
    await load(db, [{ id: 7, name: 'e' }]);
    await db.query("insert into t (name) values ('app')");
    const ids = Object.fromEntries((await read(db)).map(({ id, name }) => [name, id]));
    expect(ids).toMatchObject({ a: 1, c: 50, e: 7 });
    expect(ids.app).toBeGreaterThan(ids.d);
    expect(ids.d).toBeGreaterThan(50);
  });

  test('the collation decides which keys match, and a change of case is still a change', async () => {
    const blind = { sqlite: 'text collate nocase', postgres: 'text collate blind', mysql: 'varchar(9)' }[engine];
    const setUp =
      engine === 'postgres'
        ? ["create collation blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)"]
        : [];
    const db = await freshDatabase(
      engine,
      ...setUp,
      `create table t (k ${blind}, v ${blind})`,
      "insert into t values ('two', ''), ('TWO', '')",
    );
    const report = await load(
      db,
      [
        { k: 'Cafe', v: 'a' },
        { k: 'cafe', v: 'A' },
        { k: 'Two', v: 'x' },
      ],
      { key: 'k', mode: 'update' },
    );
    expect(report).toMatchObject({
      inserted: 1,
      updated: 1,
      rejects: [{ code: 'DUPLICATE_KEY', reason: 'matches 2 rows of t' }],
    });
    expect(await read(db, { table: 't', where: { k: 'CAFE' } })).toEqual([{ k: 'Cafe', v: 'A' }]);
  });

  test('wide tables and heavy batches are split by parameters and by bytes', async () => {
    const names = Array.from({ length: 300 }, (_, at) => `c${at}`);
    const heavy = engine === 'mysql' ? 'longtext' : 'text';
    const db = await freshDatabase(
      engine,
      `create table t (id ${SERIAL[engine]}, heavy ${heavy}, ${names.map((name) => `${name} integer default 1`)})`,
    );
    const wide = (value) =>
      numbered(400, (id) => Object.fromEntries(names.map((name, at) => [name, (id + at) % 50 ? value : undefined])));
    expect(await load(db, wide(2))).toMatchObject({ inserted: 400 });
    expect(await load(db, wide(3), { mode: 'update' })).toMatchObject({ updated: 400 });
    expect(
      await load(
        db,
        numbered(24, (id) => ({ id: 1000 + id, heavy: "'".repeat(800_000), c1: id % 2 ? 1 : undefined })),
      ),
    ).toMatchObject({ inserted: 24 });
  });

  test('a failed or dry run leaves no table that it created', async () => {
    const db = await freshDatabase(engine);
    expect(await load(db, numbered(3), {}, { dryRun: true })).toMatchObject({ inserted: 3 });
    await expect(
      from([{ id: 1 }, { id: 1 }]).to(sqlSaver(db, 't', { key: 'id', onDuplicate: 'fail' })),
    ).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
    const undone = db.transaction(async (inside) => {
      await load(inside, numbered(3));
      throw new Error('changed my mind');
    });
    await expect(undone).rejects.toThrow('changed my mind');
    await expect(load(db, numbered(1), { createTable: false })).rejects.toMatchObject({ code: 'NOT_FOUND' });
  });

  test('rejects can go to a table of the same database', async () => {
    const db = await freshDatabase(engine, 'create table t (id integer primary key)');
    await from([{ id: '1' }, { id: 'x' }, { id: '1' }]).to(sqlSaver(db, 't'), { rejects: sqlSaver(db, 'rejects') });
    expect((await read(db, 'rejects')).map(({ id, _line }) => [id, _line])).toEqual([
      ['x', 2],
      ['1', 3],
    ]);
  });

  test("afterSave gets the stored rows, in the run's transaction", async () => {
    const db = await freshDatabase(
      engine,
      `create table t (id ${SERIAL[engine]}, name varchar(9))`,
      'create table log (id integer)',
    );
    const afterSave = (rows, { query }) =>
      query(`insert into log values ${rows.map(({ stored }) => `(${stored.id})`)}`);
    await load(db, [{ name: 'a' }, { name: 'b' }], { afterSave });
    expect(await read(db, 'log')).toEqual([{ id: 1 }, { id: 2 }]);
    await expect(
      load(db, [{ name: 'c' }], { afterSave: () => Promise.reject(new Error('boom')) }),
    ).rejects.toMatchObject({ code: 'STEP_FAILED' });
    expect(await count(db)).toBe(2);
  });

  test('a table in another schema is found by its qualified name', async () => {
    const db = await freshDatabase(engine);
    const schema = engine === 'mysql' ? (await db.query('select database() as name'))[0].name : 'other';
    if (engine !== 'mysql') await db.query(engine === 'sqlite' ? "attach ':memory:' as other" : 'create schema other');
    for (const _pass of [1, 2]) await from(numbered(2)).to(sqlSaver(db, `${schema}.t`, { key: 'id', mode: 'sync' }));
    expect(await read(db, `${schema}.t`)).toEqual(numbered(2));
  });
});

test.runIf(SQL_ENGINES.includes('postgres'))(
  'a row that a trigger swallows is a reject, and a deferred key blames its row',
  async () => {
    const db = await freshDatabase(
      'postgres',
      'create table t (id int generated always as identity primary key, parent int references t deferrable initially deferred)',
      'create function drop_two() returns trigger language plpgsql as $$ begin return case when new.id <> 2 then new end; end $$',
      'create trigger drop_two before insert on t for each row execute function drop_two()',
    );
    expect(
      (
        await load(
          db,
          numbered(20, (id) => ({ parent: id === 9 ? 99 : 1 })),
        )
      ).records,
    ).toEqual([2, 9]);
  },
);

test.runIf(SQL_ENGINES.includes('mysql'))(
  'a table without transactions is written only on request, and exactly',
  async () => {
    const db = await freshDatabase('mysql', 'create table t (id int primary key) engine = MyISAM');
    await expect(load(db, numbered(1))).rejects.toThrow('cannot undo');
    expect(await load(db, [...numbered(20), { id: 3 }], {}, { transaction: 'none' })).toMatchObject({
      inserted: 20,
      records: [21],
    });
  },
);

test('the conflict clause of an SQLite table drops no row', async () => {
  const db = await freshDatabase('sqlite', 'create table t (id integer unique on conflict ignore)');
  expect(await load(db, [{ id: 1 }, { id: 1 }])).toMatchObject({ inserted: 1, rejected: 1 });
});
