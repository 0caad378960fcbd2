import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { from } from '@rowpipe/core';
import { sqlReader } from '@rowpipe/readers/sql';
import { csvSaver } from '@rowpipe/savers/csv';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { load, read } from './support.ts';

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

  test.each([{}, { delimiter: '\t', lineEnd: '\r\n', escapeFormulas: false }, { delimiter: '-', quote: "'" }])(
    'is written as CSV just as rows are, with %j',
    async (options) => {
      const db = await filled();
      const exported = async (pipeline) => {
        const path = join(scratch(), 'out.csv');
        const { durationMs, notices, ...counts } = await pipeline.to(csvSaver(path, options));
        return [counts, notices.map(({ message, count }) => `${count} ${message}`).sort(), readFileSync(path, 'utf8')];
      };
      const table = from(sqlReader(db, 't'));
      expect(await exported(table)).toEqual(await exported(table.filter(() => true)));
    },
  );

  test('fails the run when the query fails half-way', async () => {
    const db = await freshDatabase('postgres');
    await expect(read(db, 'select n, 1 / (50000 - n) as v from generate_series(1, 60000) n')).rejects.toThrow(
      'division by zero',
    );
    await expect(read(db, 'select 1) q; select * from (select 1')).rejects.toMatchObject({ code: 'DATABASE_ERROR' });
    expect(await read(db, 'select 1 as n')).toEqual([{ n: 1 }]);
  });
});
