import { from } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { sqlSaver } from '@rowpipe/savers/sql';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { load, numbered, read } from './support.ts';

// For each column: cells that a loader takes as they stand, and cells that need a closer look.
const CELLS = {
  name: [
    ['a', 'é 😀', ' ', '\\N', '\\.', 'a\\', '"a,;b"', '"x""y"', '"a\nb"', '"a\r\nb"', '"NULL"', ''],
    ['NULL', '""', "'=1", '"\'=1"', 'a"b', '"a"b', '123456789', '😀😀😀😀😀', 'a\0'],
  ],
  n: [
    ['0', '-12', '"7"', '2147483', ''],
    ['007', '+1', '-0', '1.000', '1 000', '2147483648', '""', 'x'],
  ],
  price: [
    ['1.50', '-3', '"0.5"', '999.99'],
    ['1.505', '1000', '"1,5"', '.5', '1e2', ''],
  ],
  day: [
    ['2024-02-29', '2021-12-31', ''],
    ['2021-04-31', '0000-00-00', '31/12/2021', '2021-1-5'],
  ],
  at: [
    ['2021-01-01 10:00:00', '2021-01-01 23:59:59.125'],
    ['2021-01-01T10:00:00', '2021-01-01T10:00:00.1234', '2021-01-01T10:00:00+02:00', '2021-01-01'],
  ],
  yes: [
    ['0', '1'],
    ['true', 'no', '2'],
  ],
};

/** A file of mostly plain rows, in chunks that end anywhere. */
function fileOf(seed, { delimiter = ',', lineEnd = '\n', refused = '' }) {
  const numbers = fc.sample(fc.nat(9999), { seed, numRuns: 9000, unbiased: true });
  const next = (below) => numbers.pop() % below;
  const lines = Array.from({ length: 600 }, (_, at) => {
    const cells = Object.values(CELLS).map(([plain, odd]) => {
      const list = at > 120 && next(100) === 0 ? odd : plain;
      return list[next(list.length)];
    });
    if (at === 550 && refused) return refused.replaceAll(',', delimiter);
    return at > 120 && at % 97 === 0
      ? ['', delimiter.repeat(6), `${at}`, `${at}${delimiter.repeat(8)}x`][at % 4]
      : [at, ...cells].join(delimiter);
  });
  const bytes = Buffer.from([['id', ...Object.keys(CELLS)].join(delimiter), ...lines, ''].join(lineEnd));
  return async function* chunks() {
    for (let start = 0; start < bytes.length; start += 333) yield bytes.subarray(start, start + 333);
  };
}

describe.each(SQL_ENGINES)('the bulk writers of %s', (engine) => {
  const TABLE = `create table t (id integer primary key, name varchar(8), n integer, price decimal(5,2) not null, day date,
    at ${engine === 'mysql' ? 'datetime(3)' : 'timestamp(3)'}, yes boolean)`;

  test.each([
    [1, {}, {}],
    [2, { delimiter: ';', lineEnd: '\r\n' }, {}],
    [3, { delimiter: '\t', refused: '5,a,1,1.50,2021-01-01,2021-01-01T10:00:00,1' }, {}],
    [4, { refused: '550,a,1,1.50,2023-02-29,2021-01-01T10:00:00,1' }, {}],
    [5, { refused: '549,a,1,1.50,2021-01-01,2021-01-01T10:00:00,1' }, { mode: 'update', preserve: 'yes' }],
  ])('give what the fallback writer gives (seed %i, %j, %j)', async (seed, form, options) => {
    const outcome = async (direct) => {
      const db = await freshDatabase(engine, TABLE);
      const saver = sqlSaver(db, 't', direct ? options : { ...options, afterSave: () => {} });
      if (options.mode)
        await from(csvReader(fileOf(9, {})()))
          .slice(100, 300)
          .to(saver, { maxErrors: '100%' });
      const rejects = [];
      const source = from(csvReader(fileOf(seed, form)(), { delimiter: form.delimiter ?? ',' }));
      const runOptions = { maxErrors: '100%', onReject: (reject) => rejects.push(reject) };
      const { durationMs, notices, ...counts } = await source.to(saver, runOptions);
      return {
        counts,
        rejects,
        notices: notices.toSorted((a, b) => a.message.localeCompare(b.message)),
        rows: await read(db),
      };
    };
    const [direct, byRows] = [await outcome(true), await outcome(false)];
    expect(direct).toEqual(byRows);
    vi.stubGlobal(
      'Function',
      class {
        constructor() {
          throw new EvalError('generating code is forbidden');
        }
      },
    );
    expect(await outcome(true).finally(() => vi.unstubAllGlobals())).toEqual(direct);
  });
});

test.runIf(SQL_ENGINES.includes('postgres'))(
  'a bulk merge counts exactly, leaves absent cells alone, and keeps the order of new ids',
  async () => {
    const db = await freshDatabase(
      'postgres',
      'create table t (id serial primary key, code int unique, n int)',
      'insert into t (code, n) select c, 0 from generate_series(1, 200) c',
    );
    const typed = (rows) =>
      from({
        async *read({ describe }) {
          describe({ columns: [{ name: 'code' }, { name: 'n' }] });
          yield { rows };
        },
      });
    const saver = sqlSaver(db, 't', { key: 'code', mode: 'sync' });
    const rows = Array.from({ length: 300 }, (_, at) => ({ code: 350 - at, n: at % 2 }));
    expect(await typed(rows).to(saver)).toMatchObject({ inserted: 150, updated: 75, unchanged: 75, deleted: 50 });
    expect((await read(db)).slice(150).map(({ code }) => code)).toEqual(rows.slice(0, 150).map(({ code }) => code));
    expect(await typed(rows.map(({ code }) => ({ code }))).to(saver)).toMatchObject({ unchanged: 300 });
  },
);

describe.runIf(SQL_ENGINES.includes('postgres'))('with several segments on their way to PostgreSQL', () => {
  const TABLE = `create table t (id serial primary key, code int unique, n int check (n >= 0), tags text[], sent text default left(current_query(), 4))`;
  const described = (rows) => ({
    async *read({ describe }) {
      describe({ columns: Object.keys(rows[0]).map((name) => ({ name })) });
      yield { rows };
    },
  });

  test('those behind a refused one are sent again, in their order', async () => {
    const db = await freshDatabase('postgres', TABLE);
    const rows = numbered(20_000).map(({ id }) => ({ code: id, n: id === 3000 || id === 15_000 ? -1 : 1 }));
    expect(await load(db, rows)).toMatchObject({ inserted: 19_998, records: [3000, 15_000] });
    const stored = await db.query('select code from t order by id');
    expect(stored.map(({ code }) => code)).toEqual(rows.filter(({ n }) => n > 0).map(({ code }) => code));
  });

  test.each([
    [{ onDuplicate: 'update' }, { inserted: 4000, updated: 2002, unchanged: 2000, skipped: 0 }],
    [{ onDuplicate: 'skip' }, { inserted: 4000, skipped: 4002 }],
    [{ updateOnly: true }, { inserted: 0, updated: 2002, unchanged: 2000, skipped: 4000 }],
    [{ onDuplicate: 'fail' }, { inserted: 4000, rejected: 4002 }],
  ])('a merge with %j equals the fallback writer, with a repeated key too', async (options, counts) => {
    const rows = numbered(8000).map(({ id }) => ({ code: id, n: id % 2, tags: null }));
    rows.splice(2500, 0, { code: 2500, n: 7, tags: ['a'] }, { code: 2500, n: 0, tags: null });
    const outcome = async (more) => {
      const db = await freshDatabase(
        'postgres',
        TABLE,
        'insert into t (code, n) select c, 0 from generate_series(1, 4000) c',
      );
      const { durationMs, ...report } = await load(db, described(rows), { key: 'code', ...options, ...more });
      const merged = (await db.query("select count(*) as n from t where sent = 'with'"))[0].n;
      return [merged, { report, rows: await db.query('select code, n, tags from t order by id') }];
    };
    const [[merged, bulk], [none, fallback]] = [await outcome({}), await outcome({ afterSave: () => {} })];
    expect(bulk.report).toMatchObject(counts);
    expect(bulk).toEqual(fallback);
    expect([merged > 0, none]).toEqual([counts.inserted > 0, 0]);
  });
});
