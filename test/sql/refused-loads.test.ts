import { from } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { sqlSaver } from '@rowpipe/savers/sql';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { load, read } from './support.ts';

const ROWS = 24_000;
const STORED = { id: 30_000, note: null, parent: 1, n: 1, code: 'stored' };
const cell = (value) => (/[",\n]/.test(value) ? `"${value.replaceAll('"', '""')}"` : (value ?? ''));

/** Orders of which about one in a hundred has each of some faults; a few have a value that fits no column. */
function ordersWith(faults, seed) {
  const numbers = fc.sample(fc.nat(9999), { seed, numRuns: ROWS, unbiased: true });
  return numbers.map((number, at) => {
    const row = { id: at + 1, note: [null, 'a\nb', 'x "y"', 'é'][at % 4], parent: 1, n: at % 7, code: `c,${at}` };
    const fault = [...faults, 'value'][number % 100];
    // Half of the repeats are of the row before, which may itself have been refused.
    const earlier = number < 5000 ? at : 1 + (number % (at + 1));
    if (fault === 'id') row.id = number < 300 ? STORED.id : earlier;
    if (fault === 'code') row.code = number < 300 ? STORED.code : `c,${earlier - 1}`;
    if (fault === 'parent') row.parent = 2;
    if (fault === 'check') row.n = -1;
    if (fault === 'value' && number < 2000) row.n = 'x';
    return row;
  });
}

/** What a row-by-row import stores, and the lines that it rejects. */
function model(rows) {
  const stored = [STORED];
  const taken = new Set([STORED.id, STORED.code]);
  const lines = [];
  let line = 2;
  for (const row of rows) {
    if (row.n >= 0 && row.parent === 1 && !taken.has(row.id) && !taken.has(row.code)) {
      stored.push(row);
      taken.add(row.id).add(row.code);
    } else lines.push(line);
    line += row.note === 'a\nb' ? 2 : 1;
  }
  return { stored: stored.sort((a, b) => a.id - b.id), lines };
}

async function loaded(engine, rows, options) {
  const db = await freshDatabase(
    engine,
    'create table parents (id integer primary key)',
    'insert into parents values (1)',
    `create table t (id integer primary key, note text, parent integer, n integer, code varchar(10) unique,
       check (n >= 0), foreign key (parent) references parents (id))`,
    "insert into t values (30000, null, 1, 1, 'stored')",
  );
  const text = [Object.keys(STORED), ...rows.map((row) => Object.values(row).map(cell))].join('\n');
  async function* chunks() {
    for (let start = 0; start < text.length; start += 9000) yield text.slice(start, start + 9000);
  }
  const saver = sqlSaver(db, 't');
  const source = from(csvReader(chunks()));
  const rejects = [];
  const report = await source
    .to(saver, { maxErrors: '100%', onReject: (reject) => rejects.push(reject), ...options })
    .catch((error) => error.report);
  return { report, rejects, stored: await read(db) };
}

describe.each(SQL_ENGINES)('a long CSV load with rows that %s refuses', (engine) => {
  test.each([[['id']], [['parent', 'code']], [['check', 'id', 'code', 'parent']]])(
    'equals a row-by-row import, with faults in %j',
    async (faults) => {
      const rows = ordersWith(faults, faults.length);
      const { stored, lines } = model(rows);
      const direct = await loaded(engine, rows, {});
      expect(direct.stored).toEqual(stored);
      expect(direct.rejects.map(({ origin }) => origin.line)).toEqual(lines);
      expect(direct.report).toMatchObject({ read: ROWS, inserted: stored.length - 1, rejected: lines.length });
    },
  );

  test('stops at the reject that passes the limit', async () => {
    const rows = ordersWith(['id', 'parent'], 7).map((row) => ({ ...row, n: 1 }));
    const { rejects, stored } = await loaded(engine, rows, { maxErrors: 300 });
    expect(rejects.map(({ origin }) => origin.line)).toEqual(model(rows).lines.slice(0, 301));
    expect(stored).toEqual([STORED]);
  });

  test('words a refusal that was foreseen like one that was not', async () => {
    const rows = ordersWith([], 1).map((row, at) => ({ ...row, n: 1, id: at % 100 === 0 ? STORED.id : row.id }));
    const { rejects } = await loaded(engine, rows, {});
    expect(rejects).toHaveLength(ROWS / 100);
    expect(new Set(rejects.map(({ problems }) => JSON.stringify(problems))).size).toBe(1);
  });
});

/** Every hundredth row fails a check, and is followed by its correction and by a row with that one's code. */
const corrected = (more = () => ({})) =>
  Array.from({ length: 18_000 }, (_, at) => ({
    id: at % 100 === 1 ? at - 1 : at,
    n: at % 100 === 0 ? -1 : 1,
    code: `c${at % 100 === 2 ? at - 1 : at}`,
    ...more(at),
  }));
const COLUMNS = 'id int primary key, n int check (n >= 0), code varchar(9)';

describe('the earlier of two rows is kept, where they clash', () => {
  const on = (engines, ...rest) => engines.filter((one) => SQL_ENGINES.includes(one)).map((one) => [one, ...rest]);
  test.each([
    ...on(SQL_ENGINES, 'in a default', `create table t (${COLUMNS}, shop int default 1, unique (shop, code))`),
    ...on(
      SQL_ENGINES,
      'in a computed column',
      `create table t (${COLUMNS}, up varchar(9) generated always as (upper(code)) stored unique)`,
    ),
    ...on(['sqlite'], "in an index's own collation", `create table t (${COLUMNS}, unique (code collate rtrim))`),
    ...on(['postgres'], 'in a null', `create table t (${COLUMNS}, shop int, unique nulls not distinct (shop, code))`),
    ...on(
      ['postgres'],
      "in a partition's own index",
      `create table t (${COLUMNS}) partition by range (id); create table p partition of t default; create unique index on p (code)`,
    ),
  ])('on %s %s', async (engine, _where, schema) => {
    // The repeats of the first id start the search for suspects on every engine.
    const padded = (at) => (schema.includes('rtrim') && at % 100 === 2 ? { code: `c${at - 1} ` } : {});
    const rows = [...Array(4).fill({ id: -1, n: 1, code: 'first' }), ...corrected(padded)];
    const { records } = await load(await freshDatabase(engine, schema), rows, {}, { batchSize: 100 });
    expect(records.slice(3)).toEqual(
      [...corrected().keys()].filter((at) => [0, 2].includes(at % 100)).map((at) => at + 5),
    );
  });
});

describe.runIf(SQL_ENGINES.includes('postgres'))('PostgreSQL stores the same value beside a refused row', () => {
  test.each([{}, { key: 'id', onDuplicate: 'update' }])(
    "and cuts none to a domain's size, with %j",
    async (options) => {
      const db = await freshDatabase(
        'postgres',
        `create domain three as bit(3); create domain bits as three; create table t (${COLUMNS}, v bits)`,
      );
      const rows = corrected((at) => ({ v: at % 100 === 1 ? '10101' : '111' }));
      expect(await load(db, rows, options, { batchSize: 200 })).toMatchObject({ rejected: 360 });
      expect(await db.query('select distinct v from t')).toEqual([{ v: '111' }]);
    },
  );

  test.each([
    ['interval hour', '3', '03:00:00'],
    ['interval year to month', -3, '-3 mons'],
    ['interval minute to second', '1:30', '00:01:30'],
  ])('in %s', async (type, v, stored) => {
    const db = await freshDatabase('postgres', `create table t (${COLUMNS}, v ${type})`);
    await load(db, corrected(() => ({ v })).slice(0, 6));
    expect(await db.query(`select count(*) as n from t where v = '${stored}'`)).toEqual([{ n: 5 }]);
  });
});
