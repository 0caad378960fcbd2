import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Decimal, from, rejectRow } from '@rowpipe/core';
import { xlsxReader } from '@rowpipe/readers/xlsx';
import { xlsxSaver } from '@rowpipe/savers/xlsx';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unzip } from '../../readers/xlsx/workbooks.ts';
import { scratch } from '../../support/files.ts';
import { read, save, typed } from '../../support/table-runs.ts';

/** The kind of cell that a value becomes, and the value that is read back from it. */
async function cellOf(value, kind) {
  const { bytes } = await save(kind ? typed({ value: kind }, [{ value }]) : [{ value }], xlsxSaver);
  const sheet = (await unzip(bytes))['xl/worksheets/sheet1.xml'];
  const type = /<c r="A2"[^>]* t="(\w+)"/.exec(sheet)?.[1] ?? 'n';
  return [{ n: 'number', b: 'boolean', inlineStr: 'string' }[type], (await read(xlsxReader(bytes))).rows[0].value];
}

test('the header is bold and frozen', async () => {
  const parts = await unzip((await save([{ a: 1 }], xlsxSaver, { sheet: 'R&D' })).bytes);
  const sheet = parts['xl/worksheets/sheet1.xml'];
  const style = Number(/<c r="A1" s="(\d+)"/.exec(sheet)[1]);
  const font = parts['xl/styles.xml'].split('<cellXfs')[1].match(/(?<=fontId=")\d+/g)[style];
  expect(parts['xl/styles.xml'].match(/<font>.*?<\/font>/g)[font]).toContain('<b/>');
  expect(sheet).toMatch(/<pane ySplit="1"[^>]* state="frozen"/);
  expect(parts['xl/workbook.xml']).toContain('name="R&amp;D"');
});

test.each([
  [12.5, undefined, 'number', 12.5],
  [0.1 + 0.2, undefined, 'number', 0.1 + 0.2],
  [999999999999999n, undefined, 'number', 999999999999999],
  [1234567890123456, undefined, 'string', '1234567890123456'],
  [1000000000000000000n, undefined, 'string', '1000000000000000000'],
  [new Decimal('12.50'), undefined, 'number', 12.5],
  [new Decimal('12.50000000000000000000'), undefined, 'number', 12.5],
  [new Decimal('0.1234567890123456'), undefined, 'string', '0.1234567890123456'],
  [Number.NaN, undefined, 'string', 'NaN'],
  [5e-324, undefined, 'string', '5e-324'],
  [false, undefined, 'boolean', false],
  ['00412', undefined, 'string', '00412'],
  ['12', undefined, 'string', '12'],
  ['=1+1', undefined, 'string', '=1+1'],
  ['2021-04-05', undefined, 'string', '2021-04-05'],
  [Uint8Array.of(1, 255), undefined, 'string', '\\x01ff'],
  [[1, 'a'], undefined, 'string', '[1,"a"]'],
  [new Date('2021-04-05T01:02:03.456Z'), undefined, 'number', '2021-04-05T01:02:03.456Z'],
  ['12.50', 'decimal', 'number', 12.5],
  ['2021-04-05', 'date', 'number', '2021-04-05'],
  ['2021-02-30', 'date', 'string', '2021-02-30'],
  ['1899-12-31', 'date', 'string', '1899-12-31'],
  ['1900-02-28', 'date', 'string', '1900-02-28'],
  ['1900-03-01', 'date', 'number', '1900-03-01'],
  ['2021-04-05T00:00:00', 'datetime', 'number', '2021-04-05T00:00:00'],
  ['9999-12-31T23:59:59.999000', 'datetime', 'number', '9999-12-31T23:59:59.999'],
  ['2021-04-05T01:02:03.456789', 'datetime', 'string', '2021-04-05T01:02:03.456789'],
  ['2021-04-05T01:02:03Z', 'instant', 'number', '2021-04-05T01:02:03Z'],
  ['23:59:59', 'time', 'number', '23:59:59'],
  ['838:59:59', 'time', 'string', '838:59:59'],
])('%s of the column type %s is a %s cell', async (value, kind, cell, back) => {
  expect(await cellOf(value, kind)).toEqual([cell, back]);
});

test('any text comes back as it was, from XML that has no control character', async () => {
  const piece = fc.constantFrom(
    '_x000D_',
    '_x0041',
    '_',
    'x',
    '\r',
    '\n',
    '\0',
    '\x01',
    '\ud800',
    '\uffff',
    '&',
    '<',
    ' ',
    '😀',
  );
  const texts = fc.sample(fc.oneof(fc.string({ unit: piece }), fc.string({ unit: 'binary' })), {
    seed: 1,
    numRuns: 2000,
  });
  const rows = texts.map((text) => ({ text }));
  const { bytes } = await save(rows, xlsxSaver);
  expect((await read(xlsxReader(bytes))).rows).toEqual(rows);
  expect((await unzip(bytes))['xl/worksheets/sheet1.xml']).not.toMatch(/[^\t\n -\ufffd]/);
});

test('any double and any millisecond come back as they were', async () => {
  const dates = fc.date({ min: new Date('1900-03-01'), max: new Date('9999-12-31'), noInvalidDate: true });
  const rows = fc.sample(fc.record({ number: fc.double(), date: dates }), { seed: 1, numRuns: 2000 });
  const back = (await read(xlsxReader((await save(rows, xlsxSaver)).bytes))).rows;
  expect(back.map(({ number, date }) => [String(number), new Date(date)])).toEqual(
    rows.map(({ number, date }) => [String(number), date]),
  );
});

test('null, empty text and a row of nulls all come back', async () => {
  const rows = [
    { a: null, b: '' },
    { a: null, b: null },
    { a: 1, b: 2 },
    { a: null, b: null },
  ];
  expect((await read(xlsxReader((await save(rows, xlsxSaver)).bytes))).rows).toEqual(rows);
});

test('late, nested and chosen fields become columns', async () => {
  const rows = [{ id: 1 }, { id: 2, home: { city: 'Oslo' } }];
  expect((await read(xlsxReader((await save(rows, xlsxSaver)).bytes))).rows[1]).toEqual({ id: 2, 'home.city': 'Oslo' });
  const { bytes } = await save(rows, xlsxSaver, { columns: ['id'], header: false });
  expect((await read(xlsxReader(bytes, { header: false }))).rows).toEqual([{ column_1: 1 }, { column_1: 2 }]);
});

test('no rows make an empty workbook', async () => {
  expect(await read(xlsxReader((await save([], xlsxSaver)).bytes))).toMatchObject({ rows: [], rejects: [] });
});

test('text over 32,767 characters rejects its row', async () => {
  const { report, rejects } = await save([{ a: 'x'.repeat(32_767) }, { a: 'x'.repeat(32_768) }], xlsxSaver);
  expect(report).toMatchObject({ inserted: 1, rejected: 1 });
  expect(rejects[0]._error).toContain('has 32768 characters, and a cell holds 32767');
});

test('a sheet takes 16,384 columns and no more', async () => {
  const wide = (count) => [Object.fromEntries(Array.from({ length: count }, (_, at) => [`c${at}`, at]))];
  expect((await read(xlsxReader((await save(wide(16_384), xlsxSaver)).bytes))).rows).toEqual(wide(16_384));
  const saving = from(wide(16_385)).to(xlsxSaver(join(scratch(), 'a.xlsx')));
  await expect(saving).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test('row 1,048,577 starts a new sheet, and the reader follows', async () => {
  const path = join(scratch(), 'long.xlsx');
  const rows = [{ n: 1 }, ...Array(1_048_573).fill({ n: null }), { n: 2 }, { n: 3 }];
  const report = await from(typed({ n: 'integer' }, rows)).to(xlsxSaver(path, { sheet: 'Long' }));
  expect(report.notices[0].message).toBe('a sheet was full, so the rows go on in "Long (2)"');
  const found = [];
  const count = await from(xlsxReader(path)).each(({ n }, { line }) => n === null || found.push([n, line]));
  expect(count).toBe(rows.length);
  expect(found).toEqual([
    [1, 2],
    [2, 1_048_576],
    [3, 2],
  ]);
});

/** Rows without end, of text that does not pack. */
function endless(counter = { rows: 0 }) {
  const noise = () =>
    createHash('shake256', { outputLength: 500 })
      .update(`${counter.rows++}`)
      .digest('base64');
  return {
    async *read(context) {
      context.describe({ columns: [{ name: 'text' }] });
      for (;;) yield { rows: Array.from({ length: 100 }, () => ({ text: noise() })) };
    },
  };
}

test('a target that stalls stops the reading, and the run can still be cancelled', async () => {
  const counter = { rows: 0 };
  const stop = new AbortController();
  const run = from(endless(counter)).to(xlsxSaver(new Writable({ write() {} })), {
    signal: stop.signal,
    batchSize: 100,
  });
  for (let before = -1; before !== counter.rows && counter.rows < 20_000; await sleep(100)) before = counter.rows;
  expect(counter.rows).toBeLessThan(20_000);
  stop.abort();
  await expect(run).rejects.toMatchObject({ code: 'CANCELLED' });
});

test('a target that fails ends the run', async () => {
  let room = 5;
  const target = new Writable({ write: (_chunk, _encoding, done) => done(room-- > 0 ? null : new Error('no room')) });
  await expect(from(endless()).to(xlsxSaver(target))).rejects.toMatchObject({ code: 'WRITE_FAILED' });
});

test('a failed run and a dry run leave the file as it was', async () => {
  const folder = scratch();
  const path = join(folder, 'a.xlsx');
  writeFileSync(path, 'before');
  const failing = from(endless()).map((row, { record }) => {
    if (record === 3000) throw rejectRow('is bad');
    return row;
  });
  await expect(failing.to(xlsxSaver(path, { columns: ['text'] }))).rejects.toThrow('is bad');
  expect(await from([{ a: 1 }]).to(xlsxSaver(path), { dryRun: true })).toMatchObject({ inserted: 1 });
  expect(readdirSync(folder)).toEqual(['a.xlsx']);
  expect(readFileSync(path, 'utf8')).toBe('before');
});

test.each(['', 'a/b', "'a", 'x'.repeat(32)])('the sheet name %j is refused at once', (sheet) => {
  expect(() => xlsxSaver('a.xlsx', { sheet })).toThrow('sheet must be');
});
