import { from, sqlSaver, validate } from 'rowpipe';
import { expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { load, SERIAL } from './support.ts';

test.each(SQL_ENGINES)('overwrite on %s keeps a rejected row beside generated ids and columns', async (engine) => {
  const db = await freshDatabase(
    engine,
    `create table t (id ${SERIAL[engine]}, code varchar(5) unique, note text, stock int,
       twice int generated always as (stock * 2) stored)`,
    "insert into t (code, note, stock) values ('a', 'old', 1), ('b', 'old', 2), ('c', 'old', 3)",
  );
  const rows = [
    { code: 'a', stock: 'many' },
    { code: 'b', stock: 5 },
    { code: 'c', stock: 'many' },
  ];
  expect(await load(db, rows, { mode: 'overwrite', key: 'code' })).toMatchObject({ inserted: 1, deleted: 1 });
  expect(await db.query('select code, note, twice from t order by code')).toEqual([
    { code: 'a', note: 'old', twice: 2 },
    { code: 'b', note: null, twice: 10 },
    { code: 'c', note: 'old', twice: 6 },
  ]);
  expect(await db.query("select id from t where code = 'c'")).toEqual([{ id: 3 }]);
});

test.each(SQL_ENGINES)("sync on %s does not take a rejected row's German key for a fraction", async (engine) => {
  const db = await freshDatabase(
    engine,
    'create table t (code decimal(10,3) primary key, name varchar(5))',
    'insert into t (code) values (1), (1234)',
  );
  const report = await from([{ code: '1', name: 'a' }, { code: '1.234' }])
    .through(validate({ name: 'required' }))
    .to(sqlSaver(db, 't', { mode: 'sync', locale: 'de-DE' }), { maxErrors: 1 });
  expect(report).toMatchObject({ updated: 1, rejected: 1, deleted: 0 });
});
