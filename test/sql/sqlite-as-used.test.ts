import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { connect, copy, csvReader, csvSaver, from, ndjsonReader, ndjsonSaver, sqlReader, sqlSaver } from 'rowpipe';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freshDatabase, openDatabase } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { load, numbered, read } from './support.ts';

describe("Prisma's times", () => {
  const TABLE = 'create table t (id integer primary key, at DATETIME default CURRENT_TIMESTAMP)';
  const AT = '2026-01-31T23:59:59.123Z';

  test('are read, written and matched as milliseconds', async () => {
    const db = await openDatabase('sqlite::memory:?timestampFormat=unixepoch-ms');
    await db.query(TABLE);
    const rows = [AT, '2026-02-01T08:59:59.123+09:00', Date.parse(AT), '2026-01-31T23:59:59.1234Z'];
    expect(
      (
        await load(
          db,
          rows.map((at) => ({ at })),
        )
      ).records,
    ).toEqual([4]);
    expect(await db.query('select distinct at + 0 as n, typeof(at) as type from t')).toEqual([
      { n: Date.parse(AT), type: 'integer' },
    ]);
    expect(await read(db, { table: 't', where: { at: AT } })).toEqual(numbered(3, () => ({ at: AT })));
    expect(await load(db, await read(db), { mode: 'sync' })).toMatchObject({ unchanged: 3 });
  });

  test('are compared with the text that a default leaves among them', async () => {
    const handle = new Sqlite();
    onTestFinished(() => void handle.close());
    handle.exec(
      `${TABLE}; insert into t values (1, '2026-01-01 00:00:00'), (2, '2027-01-01 00:00:00'), (3, 5), (4, 2e9)`,
    );
    const db = await connect(handle, { timestampFormat: 'unixepoch' });
    const rows = numbered(4, () => ({ at: '2026-06-01T00:00:00Z' }));
    await load(db, rows, { key: 'id', onDuplicate: 'updateIfNewer', compareTimestamp: { field: 'at', column: 'at' } });
    const years = (await read(db)).map(({ at }) => at.slice(0, 7));
    expect(years).toEqual(['2026-06', '2027-01', '2026-06', '2033-05']);
  });
});

test("a URL's parameters are no part of the file's name, unless there is such a file", async () => {
  const path = join(scratch(), 'a.db');
  await expect(connect(`sqlite:${path}?mode=rw`)).rejects.toMatchObject({ code: 'CONNECTION_FAILED' });
  const { notices } = await load(await openDatabase(`sqlite:${path}?connection_limit=1&colour=red`), numbered(1));
  expect(notices[0]).toMatchObject({ code: 'URL_PARAMETER_IGNORED', facts: { parameter: 'colour' } });
  expect(existsSync(path)).toBe(true);
  const readOnly = await openDatabase(`sqlite:${path}?mode=ro`);
  await expect(load(readOnly, [{ id: 2 }])).rejects.toMatchObject({ code: 'WRITE_FAILED' });
  expect(await copy(`sqlite:${path}?mode=ro`, join(scratch(), 't.csv'))).toMatchObject({ inserted: 1 });
  writeFileSync(`${path}?a=1`, '');
  await expect(read(await openDatabase(`sqlite:${path}?a=1`))).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test.each([{}, { key: 'id', onDuplicate: 'update' }])(
  'a function that fails on a value rejects its row, with %j',
  async (options) => {
    const db = await freshDatabase('sqlite', "create table t (id int primary key, a text, b as (a ->> 'b') stored)");
    const rows = numbered(30, (id) => ({ a: id === 7 ? '{' : '{}' }));
    expect(await load(db, rows, options)).toMatchObject({ inserted: 29, records: [7] });
  },
);

describe('edge values of each affinity and each type name that rowpipe knows', () => {
  const TEXTS = ["''", "'007'", "'=1'", "'a' || char(0, 10, 34) || '😀'"];
  const EDGES = {
    INTEGER: ['-9223372036854775808', '9223372036854775807'],
    'unsigned big int': [0, 1, 2, 3, 4],
    REAL: [0.30000000000000004, '1.7976931348623157e308', '5e-324', '1e22'],
    NUMERIC: [1.5, 7, '9223372036854775807'],
    'decimal(10,2)': [0.1, -99999999.99],
    'decimal_text(30,2)': ["'1234567890123456789012345678.90'"],
    TEXT: TEXTS,
    'nvarchar(20)': TEXTS,
    BLOB: ["x''", "x'00ff'"],
    boolean: [0, 1],
    date: ["'0001-01-01'", "'9999-12-31'"],
    time: ["'23:59:59.999999'"],
    datetime: ["'2026-01-31 23:59:59.123456'", "'2026-01-31T23:59:59+09:00'"],
    timestamptz: ["'2026-01-31T23:59:59.123456Z'"],
    uuid: ["'123E4567-e89b-42d3-a456-426614174000'"],
    json_text: ["'null'", `'"123"'`, `'"dark"'`, "'[7]'"],
    string: ["'a'"],
    '': ["'007'"],
  };
  const types = Object.keys(EDGES);
  const definition = `(${types.map((type, at) => `c${at} ${type}`)})`;
  const rows = [0, 1, 2, 3, 4].map((at) => `(${types.map((type) => EDGES[type][at] ?? 'null')})`);
  const filled = () =>
    freshDatabase('sqlite', `create table a ${definition}; create table b ${definition}; insert into a values ${rows}`);
  const stored = (db, table) =>
    db.query(
      `select ${types.map((_, at) => `typeof(c${at}) || hex(c${at}) || quote(c${at}) as c${at}`)} from ${table}`,
    );

  test.each(['b', 'created'])('reach the table %s, which has the same types', async (table) => {
    const db = await filled();
    await from(sqlReader(db, 'a')).to(sqlSaver(db, table));
    expect(await stored(db, table)).toEqual(await stored(db, 'a'));
    const declared = (name) => db.query('select type from pragma_table_info(?)', [name]);
    expect(await declared(table)).toEqual(await declared('a'));
  });

  test.each([
    ['CSV', csvSaver, csvReader],
    ['NDJSON', ndjsonSaver, ndjsonReader],
  ])('come back from %s', async (_name, saver, reader) => {
    const [db, path] = [await filled(), join(scratch(), 'export')];
    await from(sqlReader(db, 'a')).to(saver(path));
    await from(reader(path)).to(sqlSaver(db, 'b'));
    expect(await stored(db, 'b')).toEqual(await stored(db, 'a'));
  });
});
