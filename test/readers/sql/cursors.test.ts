import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { from, toText } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { sqlReader } from '@rowpipe/readers/sql';
import { csvSaver } from '@rowpipe/savers/csv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { load, read } from '../../sql/support.ts';
import { freshDatabase, SQL_ENGINES } from '../../support/databases.ts';
import { scratch } from '../../support/files.ts';

const PIECES = [
  'a',
  '',
  ',',
  ';',
  '"',
  "'",
  '\t',
  '\n',
  '\r',
  '\b',
  '\v',
  '\\',
  '\\N',
  '\\.',
  '=',
  '-1',
  '+',
  '@',
  'é',
  '😀',
  '＝',
  '\ufeff',
  ' ',
];
const text = fc.option(fc.array(fc.constantFrom(...PIECES), { maxLength: 4 }).map((pieces) => pieces.join('')));
const row = fc.record({
  a: text,
  n: fc.option(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
  price: fc.constantFrom(null, '-0.50', '12.00'),
  yes: fc.option(fc.boolean()),
  at: fc.constantFrom(null, '2021-01-01T00:00:00.5Z'),
  ratio: fc.option(fc.double()),
  bytes: fc.option(fc.uint8Array({ maxLength: 3 })),
  b: text,
});

const STYLES = [{}, { delimiter: '\t', lineEnd: '\r\n', escapeFormulas: false }, { delimiter: '-', quote: "'" }];

/** Checks that an export, once read back, has the text of each value that the reader gives. */
async function checkExport(db, source, options = {}) {
  const path = join(scratch(), 'out.csv');
  const expected = [];
  const textsOf = (row) => Object.values(row).map((value) => (value === null ? null : toText(value)));
  await from(sqlReader(db, source))
    .filter((row) => expected.push(textsOf(row)) > 0)
    .to(csvSaver(path, options));
  const { lineEnd, ...dialect } = options;
  const rows = await from(
    csvReader(path, { delimiter: ',', ...dialect, emptyRows: 'keep', headerOffset: 0 }),
  ).toArray();
  expect(JSON.stringify(rows.map(Object.values))).toBe(JSON.stringify(expected));
}

describe.runIf(SQL_ENGINES.includes('mysql'))("MySQL's rows", () => {
  const filled = async () => {
    const db = await freshDatabase(
      'mysql',
      `create table t (id serial, a text, n bigint, price decimal(5,2), yes bool, at timestamp(3) null, ratio double,
         bytes blob, b longtext, day date default '2021-01-01', span time(2) default '-100:00:00.5', f float default 0.1,
         e enum('x', 'y,') default 'y,', padded int(5) zerofill default 7, bits bit(9) default 300, y year default 0)`,
    );
    const rows = fc.sample(row, { seed: 2, numRuns: 12_000 }).map((one, at) => ({
      ...one,
      ratio: Number.isFinite(one.ratio) ? one.ratio + 0 : null,
      b: { 6000: 'é'.repeat(200), 6500: '\t'.repeat(60_000), 7000: '"'.repeat(70_000) }[at] ?? one.b,
    }));
    await load(db, rows);
    const session = "set statement sql_mode = '' for";
    await db.query(`${session} update t set day = '0000-00-00', yes = 5 where id = 9000`);
    await db.query("update t set a = convert(x'eda080' using utf8mb4) where id = 5900");
    return db;
  };
  const columns = ['a', 'n', 'price', 'yes', 'at', 'ratio', 'b', 'day', 'span', 'f', 'e'];

  test.each(STYLES)('come back from CSV as they were, with %j', async (options) => {
    await checkExport(await filled(), { table: 't', columns }, options);
  });

  test('come back from CSV with binary, padded, bit and year columns', async () => {
    const db = await filled();
    for (const name of ['bytes', 'padded', 'bits', 'y']) {
      await checkExport(db, { table: 't', columns: ['a', name] });
    }
  });

  test('leave the connection listening, however many pages wait when the result ends', async () => {
    const db = await filled();
    for (let count = 600; count < 900; count += 60) {
      const slow = new Writable({ write: (_chunk, _encoding, done) => setTimeout(done, 10) });
      const wide = sqlReader(db, `select id, repeat('x', 1000) as x from t limit ${count}`);
      expect(await from(wide).to(csvSaver(slow), { batchSize: 100 })).toMatchObject({ inserted: count });
    }
  });

  test("of a procedure's second result are not taken for more rows of its first", async () => {
    const db = await freshDatabase('mysql', 'create procedure two() begin select 1 as a; select 2 as b; end');
    await expect(read(db, { sql: 'call two()' })).rejects.toThrow('several results');
  });

  test('fail the run when the query fails half-way', async () => {
    const db = await filled();
    const failing = sqlReader(db, 'select id, (select 1 union select 2 from dual where t.id > 11000) as v from t');
    await expect(from(failing).to(csvSaver(join(scratch(), 'out.csv')))).rejects.toThrow('more than 1 row');
  });
});

describe.runIf(SQL_ENGINES.includes('postgres'))("PostgreSQL's COPY", () => {
  const empty = { a: null, n: null, price: null, yes: null, at: null, ratio: null, bytes: null, b: null };
  const rows = [...fc.sample(row, { seed: 1, numRuns: 4000 }), empty, { ...empty, b: '"'.repeat(200_000) }];
  const filled = async () => {
    const db = await freshDatabase(
      'postgres',
      'create table t (a text, n bigint, price numeric(5,2), yes bool, at timestamptz, ratio float, bytes bytea, b text)',
    );
    expect(await load(db, rows)).toMatchObject({ inserted: rows.length });
    return db;
  };

  test('gives the rows that a cursor gives', async () => {
    const db = await filled();
    const copied = await read(db);
    expect(copied).toEqual(await read(db, { sql: 'select * from t where $1', parameters: [true] }));
    const texts = (list) => list.map(({ a, b }) => JSON.stringify([a, b])).sort();
    expect(texts(copied)).toEqual(texts(rows));
  });

  test.each(STYLES)('comes back from CSV as it was, with %j', async (options) => {
    await checkExport(await filled(), 't', options);
  });

  test('goes on past a notice in the middle of the rows', async () => {
    const db = await freshDatabase(
      'postgres',
      `create function loud(n int) returns int language plpgsql as
         'begin if n % 30000 = 0 then raise notice ''at %'', n; end if; return n; end'`,
    );
    const rows = await read(db, 'select loud(n) as n from generate_series(1, 70000) n');
    expect(rows.map(({ n }) => n)).toEqual(Array.from({ length: 70_000 }, (_, at) => at + 1));
  });

  test('shows every row to a reader that wraps it', async () => {
    const inner = sqlReader(await freshDatabase('postgres'), 'select n, n as m from generate_series(1, 50000) n');
    const path = join(scratch(), 'out.csv');
    await from({
      async *read(context) {
        for await (const batch of inner.read(context))
          yield { ...batch, rows: batch.rows.map(({ n }) => ({ n, m: 0 })) };
      },
    }).to(csvSaver(path));
    expect(readFileSync(path, 'utf8').match(/^\d+,0$/gm)).toHaveLength(50_000);
  });

  test('fails the run when the query fails half-way', async () => {
    const db = await freshDatabase('postgres');
    await expect(read(db, 'select n, 1 / (50000 - n) as v from generate_series(1, 60000) n')).rejects.toThrow(
      'division by zero',
    );
    await expect(read(db, 'select 1) q; select * from (select 1')).rejects.toMatchObject({ code: 'DATABASE_ERROR' });
    expect(await read(db, 'select 1 as n')).toEqual([{ n: 1 }]);
  });
});
