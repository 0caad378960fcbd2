import { from } from '@rowpipe/core';
import { sqlReader } from '@rowpipe/readers/sql';
import { sqlSaver } from '@rowpipe/savers/sql';
import { describe, expect, test } from 'vitest';
import { count, load, numbered, read } from '../../sql/support.ts';
import { freshDatabase, SQL_ENGINES } from '../../support/databases.ts';

describe.each(SQL_ENGINES)('on %s', (engine) => {
  const filled = async (rows) => {
    const db = await freshDatabase(engine, 'create table t (id integer primary key, size integer, name varchar(300))');
    await load(db, rows);
    return db;
  };
  const rows = numbered(50, (id) => ({ size: id % 7 === 0 ? null : id % 3, name: `n${id}` }));

  test('a table is read with chosen columns, conditions and order', async () => {
    const db = await filled(rows);
    const found = await read(db, {
      table: 't',
      columns: ['name'],
      where: { size: [2, null], id: [1, 2, 5, 7] },
      orderBy: 'id desc',
    });
    expect(found).toEqual([{ name: 'n7' }, { name: 'n5' }, { name: 'n2' }]);
    expect(await from(sqlReader(db, { table: 't', where: { id: [] } })).header()).toEqual(['id', 'size', 'name']);
    await expect(read(db, 'tt')).rejects.toMatchObject({ code: 'NOT_FOUND' });
  });

  test('orderBy false reads every row as the table stores them, and still pages by the key', async () => {
    const db = await filled(rows.toReversed());
    // Only PostgreSQL keeps rows in the order of their insertion.
    expect(await read(db, { table: 't', orderBy: false })).toEqual(engine === 'postgres' ? rows.toReversed() : rows);
    expect(await read(db, { table: 't', orderBy: false, keyset: true }, { batchSize: 4 })).toEqual(rows);
  });

  test('SQL takes parameters, and Kysely builds joins', async () => {
    const db = await filled(rows);
    const sql = `select id from t where name = ${engine === 'postgres' ? '$1' : '?'};`;
    expect(await read(db, { sql, parameters: ['n4'] })).toEqual([{ id: 4 }]);
    const joined = (kysely) =>
      kysely
        .selectFrom('t as a')
        .innerJoin('t as b', 'b.id', 'a.size')
        .select(['a.id', 'b.name'])
        .where('a.id', '<', 3)
        .orderBy('a.id', 'desc');
    expect(await read(db, joined)).toEqual([
      { id: 2, name: 'n2' },
      { id: 1, name: 'n1' },
    ]);
    await expect(read(db, 'select a.id, b.id from t a, t b')).rejects.toThrow('two columns named "id"');
  });

  test.each(['size', 'size desc'])(
    'paging by %s, which repeats and has nulls, loses and doubles no row',
    async (orderBy) => {
      const db = await filled(rows);
      const sign = orderBy === 'size' ? 1 : -1;
      const rank = ({ size }) => (size === null ? -9 : sign * size);
      expect(await read(db, { table: 't', orderBy, keyset: true }, { batchSize: 4 })).toEqual(
        rows.toSorted((a, b) => rank(a) - rank(b)),
      );
    },
  );

  test('a source inside a transaction sees its rows, and leaves it open', async () => {
    const db = await filled([]);
    const undone = db.transaction(async (inside) => {
      await load(
        inside,
        numbered(5000, () => ({ name: 'x'.repeat(300) })),
      );
      expect(await from(sqlReader(inside, 't')).first()).toMatchObject({ id: 1 });
      expect(await read(inside)).toHaveLength(5000);
      throw new Error('changed my mind');
    });
    await expect(undone).rejects.toThrow('changed my mind');
    expect(await count(db)).toBe(0);
  });

  test('a query keeps its order', async () => {
    const db = await filled(rows);
    for (const sql of [
      'select id from t order by name desc',
      'select size, count(*) as n from t where size >= 0 group by size order by n, size desc',
      'select id from t where id < 9 union select size from t where size >= 0 order by 1 desc',
      'select distinct a.name from t a join t b on b.size = a.id order by a.name desc limit 2 -- the last',
    ]) {
      expect(await read(db, sql, { batchSize: 3 })).toEqual(await db.query(sql));
    }
  });

  test('SQL that writes is no source', async () => {
    const db = await filled(rows);
    await expect(read(db, { sql: 'delete from t returning *' })).rejects.toThrow('changes nothing');
    await expect(read(db, 'with one as (select 1) delete from t returning *')).rejects.toThrow();
    expect(await read(db, { sql: '-- all\n/* of them */ select * from t' })).toHaveLength(50);
  });

  test('the keyset of a query must be unique', async () => {
    const db = await filled(rows);
    const sql = 'select * from t where size is not null';
    expect(await read(db, { sql, keyset: ['size', 'id'] }, { batchSize: 4 })).toHaveLength(43);
    await expect(read(db, { sql, keyset: 'size' }, { batchSize: 4 })).rejects.toThrow('not unique');
  });

  test('a table is copied into itself, with more rows than any buffer holds', async () => {
    const db = await filled(numbered(30_000, () => ({ name: 'x'.repeat(300) })));
    const shifted = from(sqlReader(db, 't')).map((row) => ({ ...row, id: row.id + 30_000 }));
    expect(await shifted.to(sqlSaver(db, 't'), { transaction: 'none' })).toMatchObject({ inserted: 30_000 });
    for await (const _row of from(sqlReader(db, 't'))) break;
    expect(await count(db)).toBe(60_000);
  });
});
