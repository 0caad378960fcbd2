import { csvReader, from, sqlReader, sqlSaver } from 'rowpipe';
import { describe, expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { load, read } from './support.ts';

const ADD = { unknownColumns: 'add' };
const TABLE = [
  'create table t (id integer primary key, name varchar(9))',
  "insert into t values (1, 'old'), (2, 'two')",
];
const texts = async (db) => JSON.parse(JSON.stringify(await read(db)));

describe.each(SQL_ENGINES)("unknownColumns: 'add' on %s", (engine) => {
  test('adds columns whose types keep every value, the last row having its say', async () => {
    const db = await freshDatabase(engine, ...TABLE);
    const csv = 'ID,Name,zip,price,day\n2,two,10115,1.50,2024-02-29\n3,new,01067,12345.25,\n';
    const saver = sqlSaver(db, 't', { ...ADD, mode: 'update' });
    const report = await from(csvReader(Buffer.from(csv))).to(saver, { batchSize: 1 });

    expect(report).toMatchObject({ inserted: 1, updated: 1 });
    expect(report.notices.map(({ code, facts }) => [code, facts.column])).toEqual(
      ['zip', 'price', 'day'].map((column) => ['COLUMN_ADDED', column]),
    );
    expect(await texts(db)).toEqual([
      { id: 1, name: 'old', zip: null, price: null, day: null },
      { id: 2, name: 'two', zip: '10115', price: '1.50', day: '2024-02-29' },
      { id: 3, name: 'new', zip: '01067', price: '12345.25', day: null },
    ]);
    expect(await from(csvReader(Buffer.from(csv))).to(saver)).toMatchObject({ unchanged: 2, notices: [] });
  });

  test('takes the types that a source declares', async () => {
    const db = await freshDatabase(engine, ...TABLE);
    const source = await freshDatabase(
      'sqlite',
      'create table t (id integer, n decimal(6,3))',
      'insert into t values (3, 1.5)',
    );
    await from(sqlReader(source, 't')).to(sqlSaver(db, 't', ADD));
    expect((await texts(db))[2]).toEqual({ id: 3, name: null, n: '1.500' });
  });

  test('gives a decimal of no declared size room for the values of later runs', async () => {
    const db = await freshDatabase(engine, ...TABLE);
    const source = await freshDatabase('postgres', 'create table t (id integer, n numeric, fine numeric)');
    const [large, fine] = [`${'9'.repeat(30)}.${'1'.repeat(20)}`, `0.${'3'.repeat(40)}`];
    for (const values of [`3, 1.25, ${fine}`, `4, ${large}, ${fine}7`]) {
      await source.query(`insert into t values (${values})`);
      await from(sqlReader(source, 't')).to(sqlSaver(db, 't', { ...ADD, mode: 'update' }));
    }
    const stored = (await texts(db)).slice(2).map((row) => [row.n.replace(/0+$/, ''), row.fine]);
    expect(stored).toEqual([
      ['1.25', fine],
      [large, `${fine}7`],
    ]);
  });

  test('finds a field that only a late row has, and keeps a rejected row from sync', async () => {
    const db = await freshDatabase(engine, ...TABLE);
    const rows = [{ id: 1, name: 'far too long' }, { id: 3 }, { id: 4, extra: true }];
    expect(await load(db, rows, { ...ADD, mode: 'sync' })).toMatchObject({ inserted: 2, rejected: 1, deleted: 1 });
    expect((await read(db)).map(({ id, extra }) => [id, extra])).toEqual([
      [1, null],
      [3, null],
      [4, true],
    ]);
  });

  test('leaves no column after a dry or failed run', async () => {
    const db = await freshDatabase(engine, ...TABLE);
    expect(await load(db, [{ id: 3, extra: 1 }], ADD, { dryRun: true })).toMatchObject({ inserted: 1 });
    await expect(from([{ id: 1, extra: 1 }]).to(sqlSaver(db, 't', ADD))).rejects.toMatchObject({
      code: 'CONSTRAINT_VIOLATION',
    });
    expect(Object.keys((await read(db))[0])).toEqual(['id', 'name']);
  });
});

test('a column from the same engine keeps its own type', async () => {
  const db = await freshDatabase('postgres', ...TABLE);
  const source = await freshDatabase('postgres', 'create table t (id integer, host inet)');
  const { notices } = await from(sqlReader(source, 't')).to(sqlSaver(db, 't', ADD));
  expect(notices).toMatchObject([{ code: 'COLUMN_ADDED', facts: { type: 'inet' } }]);
});
