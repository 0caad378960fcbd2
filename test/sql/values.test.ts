import { Decimal, from, JsonScalar } from '@rowpipe/core';
import { sqlReader } from '@rowpipe/readers/sql';
import { sqlSaver } from '@rowpipe/savers/sql';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { load, numbered, read } from './support.ts';

const values = async (db) => (await read(db)).map(({ v }) => v);
const rowsOf = (list) => list.map((v, at) => ({ id: at + 1, v }));

describe.each(SQL_ENGINES)('on %s', (engine) => {
  const pick = (choices) => choices[engine] ?? choices.other;
  const tableOf = (type) => freshDatabase(engine, `create table t (id integer primary key, v ${type})`);
  const DATETIME = pick({ postgres: 'timestamp', other: 'datetime(6)' });

  // Each case: the column, values with what must come back, and values that must be rejected.
  test.each([
    [
      'bigint',
      [
        ['123456789012345678', 123456789012345678n],
        [-(2n ** 63n), -(2n ** 63n)],
        [' 7 ', 7],
        ['', null],
        ['1e3', 1000],
      ],
      ['9223372036854775808', '1.5', 'NA', 2 ** 60],
    ],
    [
      'varchar(5)',
      [
        ['00412', '00412'],
        ['88e1', '88e1'],
        ['NA', 'NA'],
        [123, '123'],
        ['', ''],
        ['😀😀😀😀😀', '😀😀😀😀😀'],
        ['\\N\t\n\\', '\\N\t\n\\'],
      ],
      ['123456', 'abcde ', '\ud83d'],
    ],
    [
      'decimal(5,2)',
      [
        ['999.99', new Decimal('999.99')],
        [0.1, new Decimal('0.10')],
        ['-1.5000', new Decimal('-1.50')],
      ],
      ['1000', '0.001', 0.1 + 0.2, '12,5O'],
    ],
    [
      'double precision',
      [
        [0.1 + 0.2, 0.1 + 0.2],
        ['1e-300', 1e-300],
        [Number.MAX_VALUE, Number.MAX_VALUE],
      ],
      ['0.12345678901234567890123', 'abc'],
    ],
    [
      'boolean',
      [
        [true, true],
        ['no', false],
        ['1', true],
        ['', null],
      ],
      ['maybe'],
    ],
    [
      'date',
      [
        ['2024-02-29', '2024-02-29'],
        ['5 Apr 2021', '2021-04-05'],
        ['2021-04-05T00:00:00', '2021-04-05'],
      ],
      ['2023-02-29', '0000-00-00', '2021-04-05T10:00:00'],
    ],
    [
      'json',
      [
        [[], []],
        ['[]', []],
        [{ id: 123456789012345678n }, { id: 123456789012345678n }],
        ['null', new JsonScalar(null)],
        ['"a"', new JsonScalar('a')],
        [null, null],
      ],
      ['{a'],
    ],
    [
      pick({ postgres: 'bytea', other: 'blob' }),
      [
        [Buffer.from([0, 9, 92, 255]), Buffer.from([0, 9, 92, 255])],
        ['\\x00ff', Buffer.from([0, 255])],
      ],
      [{}],
    ],
  ])('a %s column keeps what fits, and rejects the rest', async (type, kept, refused) => {
    // Both through the bulk loader, and a row at a time through plain inserts.
    for (const saverOptions of [{}, { key: 'id' }]) {
      const db = await tableOf(type);
      const report = await load(db, rowsOf([...kept.map(([given]) => given), ...refused]), saverOptions);
      expect(report.records).toEqual(refused.map((_, at) => kept.length + at + 1));
      expect(await values(db)).toEqual(kept.map(([, stored]) => stored));
      expect(await load(db, await read(db), { mode: 'update' })).toMatchObject({ unchanged: kept.length });
    }
  });

  test('dates and times are the same text in every time zone of the process', async () => {
    const { TZ } = process.env;
    onTestFinished(() => void (TZ === undefined ? delete process.env.TZ : Object.assign(process.env, { TZ })));
    process.env.TZ = 'Asia/Tokyo';
    const instant = pick({ mysql: 'timestamp(6) null', other: 'timestamptz' });
    const db = await freshDatabase(engine, `create table t (d date, at ${DATETIME}, z ${instant}, clock time(6))`);
    const row = {
      d: '2021-01-01',
      at: '2021-03-14T02:30:00.123456',
      z: '2021-01-01T00:00:00.000001+09:00',
      clock: '23:59:59.5',
    };
    await load(db, [row]);
    expect(await read(db)).toEqual([{ ...row, z: '2020-12-31T15:00:00.000001Z' }]);
  });

  test('a time without a zone is in UTC with a notice, or in timeZone', async () => {
    const db = await tableOf(pick({ mysql: 'timestamp null', other: 'timestamptz' }));
    const { notices } = await load(db, [{ id: 1, v: '2021-07-01 12:00:00' }]);
    expect(notices[0].message).toMatch('set timeZone');
    const berlin = await load(
      db,
      [
        { id: 2, v: '2021-07-01 12:00:00' },
        { id: 3, v: '2021-10-31 02:30:00' },
      ],
      { timeZone: 'Europe/Berlin' },
    );
    expect(berlin.records).toEqual([2]);
    expect(await values(db)).toEqual(['2021-07-01T12:00:00Z', '2021-07-01T10:00:00Z']);
  });

  test('absent keeps the stored value or takes the default, and null does neither', async () => {
    const db = await freshDatabase(
      engine,
      "create table t (id integer primary key, a varchar(9) default 'default', b varchar(9))",
    );
    await load(db, [
      { id: 1, b: 'b' },
      { id: 2, a: null },
      { id: 3, a: 'a', b: 'b' },
    ]);
    await load(db, [{ id: 1, a: 'new' }, { id: 3, b: null }, { id: 4 }], { mode: 'update' });
    expect((await read(db)).map(({ a, b }) => [a, b])).toEqual([
      ['new', 'b'],
      [null, null],
      ['a', null],
      ['default', null],
    ]);
  });

  describe.each([1, 1000])('spellings, at batch size %i', (batchSize) => {
    const spelled = async (type, list, options) => {
      const db = await tableOf(type);
      const { rejects } = await load(db, rowsOf(list), options, { batchSize });
      return [...(await values(db)).map(String), ...rejects.map(({ code, reason }) => `${code}: ${reason}`)];
    };

    test('a later date settles the order of day and month', async () => {
      expect(await spelled('date', ['04/05/2021', '2021-01-01', '25/05/2021'])).toEqual([
        '2021-05-04',
        '2021-01-01',
        '2021-05-25',
      ]);
      expect(await spelled('date', ['04/05/2021', '05/25/2021'])).toEqual(['2021-04-05', '2021-05-25']);
    });

    test('without one, the error names dateFormat', async () => {
      expect(await spelled('date', ['04/05/2021'])).toEqual([
        expect.stringMatching(/^AMBIGUOUS_INPUT: .*set dateFormat/),
      ]);
      expect(await spelled('date', ['04/05/2021'], { dateFormat: 'MM/dd/yyyy' })).toEqual(['2021-04-05']);
    });

    test('a later number settles the decimal mark', async () => {
      expect(await spelled('decimal(9,3)', ['1.234', '12,5'])).toEqual(['1234.000', '12.500']);
      expect(await spelled('decimal(9,3)', ['1,234', '1.234', '12.5'])).toEqual(['1234.000', '1.234', '12.500']);
    });

    test('without one, only the standard form is taken, or else the locale decides', async () => {
      expect(await spelled('decimal(9,3)', ['1.234', '1,234'])).toEqual(['1.234', expect.stringMatching(/set locale/)]);
      expect(await spelled('integer', ['1.000'])).toEqual([expect.stringMatching(/set locale/)]);
      expect(await spelled('integer', ['1.000'], { locale: 'de-DE' })).toEqual(['1000']);
    });
  });

  test('a created table loses nothing, also when the last row breaks the pattern', async () => {
    const db = await freshDatabase(engine);
    const late = (id, usual, last) => (id < 2500 ? usual : last);
    const rows = numbered(2500, (id) => ({
      code: late(id, '412', '00412'),
      big: late(id, '1', '123456789012345678901234567890'),
      version: late(id, '1.1', '1.10'),
      day: late(id, '2021-01-01', 'soon'),
      price: '12.50',
      flag: String(id % 2),
      none: null,
    }));
    await load(db, [...rows, { id: 2501, extra: { a: [1] } }]);
    const stored = await read(db);
    const asText = (row) =>
      Object.fromEntries(Object.entries(row).map(([name, value]) => [name, value && String(value)]));
    expect(stored.slice(0, 2500).map((row) => asText({ ...row, flag: String(row.flag) }))).toEqual(
      rows.map((row) => asText({ ...row, extra: null })),
    );
    expect(stored[2500].extra).toEqual({ a: [1] });
    expect(stored[0]).toMatchObject({ id: 1, price: new Decimal('12.50') });
  });

  test.each(SQL_ENGINES)('a table copied to %s and back keeps its types', async (other) => {
    const columnTypes = {
      big: { kind: 'integer', bits: 64 },
      exact: { kind: 'decimal', precision: 30, scale: 10 },
      float: { kind: 'float', bits: 64 },
      yes: { kind: 'boolean' },
      day: { kind: 'date' },
      clock: { kind: 'time' },
      local: { kind: 'datetime' },
      zoned: { kind: 'instant' },
      json: { kind: 'json' },
      bytes: { kind: 'binary' },
      uuid: { kind: 'uuid' },
      size: { kind: 'enum', values: ["it's", 'b'] },
      list: { kind: 'array', of: { kind: 'text' } },
    };
    const row = {
      big: -(2n ** 63n),
      exact: new Decimal('12345678901234567890.0123456789'),
      float: 1 / 3,
      yes: false,
      day: '1899-12-31',
      clock: '01:02:03.000004',
      local: '9999-12-31T23:59:59.999999',
      zoned: '2100-01-01T00:00:00.5Z',
      json: { n: new Decimal('0.1234567890123456789012') },
      bytes: Buffer.from([0, 1, 255]),
      uuid: '123e4567-e89b-12d3-a456-426614174000',
      size: "it's",
      list: ['a "b"', null, 'NULL', '{,}\\'],
    };
    const [db, copy] = [await freshDatabase(engine), await freshDatabase(other)];
    const typesOf = async (database, table) => {
      const types = [];
      await from(sqlReader(database, table)).to({
        open: ({ shape }) => ({ save: () => void types.push(...shape.columns) }),
      });
      return Object.fromEntries(types.map(({ name, type }) => [name, type]));
    };
    await from([row]).to(sqlSaver(db, 't', { columnTypes }));
    await from(sqlReader(db, 't')).to(sqlSaver(copy, 't'));
    await from(sqlReader(copy, 't')).to(sqlSaver(db, 'back'));
    expect([await read(copy), await read(db, 'back')]).toEqual([[row], [row]]);
    const { size, list, ...kept } = columnTypes;
    expect(await typesOf(copy, 't')).toMatchObject(kept);
  });
});

test.runIf(SQL_ENGINES.includes('postgres'))(
  'PostgreSQL takes lists as arrays, and rejects what it cannot store',
  async () => {
    const db = await freshDatabase(
      'postgres',
      "create type mood as enum ('ok'); create domain code as varchar(2)",
      'create table t (id int, list int[], json jsonb, mood mood, code code, span interval, text text)',
    );
    const good = { id: 1, list: [[1], [null]], json: [1], mood: 'ok', code: 'ab', span: '1 day', text: null };
    const report = await load(db, [
      good,
      { list: '[1.5]' },
      { mood: 'sad' },
      { code: 'abc' },
      { span: 'soon' },
      { text: 'a\0b' },
    ]);
    expect(report.rejects.map(({ field }) => field)).toEqual(['list', 'mood', 'code', undefined, undefined]);
    expect(report.rejects[3].reason).toMatch('interval: "soon"');
    expect(await read(db)).toEqual([good]);
  },
);

describe.runIf(SQL_ENGINES.includes('mysql'))('MySQL', () => {
  test('rejects a character that the column cannot store, and fractions that it would drop', async () => {
    const db = await freshDatabase(
      'mysql',
      'create table t (id int, a varchar(9) charset latin1, b text charset utf8mb3, at datetime, bits bit(4), yes bit)',
    );
    const report = await load(db, [
      ...numbered(20, () => ({ a: 'é', bits: 9, yes: true })),
      { a: 'Ж' },
      { b: 'a😀' },
      { at: '2021-01-01 00:00:00.5' },
    ]);
    expect(report.rejects.map(({ field }) => field)).toEqual(['a', 'b', 'at']);
    expect((await read(db))[0]).toMatchObject({ a: 'é', bits: 9, yes: true });
  });

  test('reads 0000-00-00 as null, with a notice', async () => {
    const db = await freshDatabase(
      'mysql',
      'create table zero (v date)',
      "insert ignore into zero values ('0000-00-00')",
    );
    const { notices } = await from(sqlReader(db, 'zero')).to(sqlSaver(db, 't'));
    expect(await values(db)).toEqual([null]);
    expect(notices.map(({ message }) => message)).toContain('v: 0000-00-00 was read as null');
  });
});

test('SQLite rejects what a numeric column would round or turn into a number', async () => {
  const db = await freshDatabase('sqlite', 'create table t (exact decimal(30,10), odd string, untyped)');
  const report = await load(db, [
    { exact: '12345678901234567890.0123456789' },
    { odd: '00412' },
    { odd: 'a', untyped: 123 },
  ]);
  expect(report.records).toEqual([1, 2]);
  expect(await db.query('select typeof(untyped) as type from t')).toEqual([{ type: 'integer' }]);
});
