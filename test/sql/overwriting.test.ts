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
