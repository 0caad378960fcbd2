import { describe, expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { read } from './support.ts';

describe.each(SQL_ENGINES)("a reader's where on %s", (engine) => {
  test('compares numbers, times and text', async () => {
    const db = await freshDatabase(
      engine,
      `create table t (id integer primary key, price decimal(6,2), name varchar(9), at ${engine === 'mysql' ? 'datetime(6)' : 'timestamp'})`,
      `insert into t values (1, 9.5, 'a', '2024-01-01 10:00:00'), (2, 10, 'b?', '2024-01-01T10:00:00.000001'),
        (3, 100, 'c', '2024-01-01 11:00:00'), (4, null, null, null)`,
    );
    const ids = async (where) => (await read(db, { table: 't', where })).map(({ id }) => id);

    expect(await ids({ price: { '>=': 10, '<': '100' } })).toEqual([2]);
    expect(await ids({ price: { '<=': '9.50' } })).toEqual([1]);
    expect(await ids({ at: { '>': '2024-01-01T10:00:00' }, id: [1, 2, 3] })).toEqual([2, 3]);
    expect(await ids({ at: { '<': '2024-01-01 10:30:00' } })).toEqual([1, 2]);
    expect(await ids({ name: { '!=': 'b?' } })).toEqual([1, 3, 4]);
    expect(await ids({ name: { '!=': null } })).toEqual([1, 2, 3]);
    await expect(ids({ price: { gte: 1 } })).rejects.toThrow('an object of <, <=, >, >=, !=');
    await expect(ids({ price: { '>': 'x' } })).rejects.toThrow('is not a number');
  });
});
