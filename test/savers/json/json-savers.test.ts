import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Decimal, from } from '@rowpipe/core';
import { jsonReader } from '@rowpipe/readers/json';
import { ndjsonReader } from '@rowpipe/readers/ndjson';
import { jsonSaver } from '@rowpipe/savers/json';
import { ndjsonSaver } from '@rowpipe/savers/ndjson';
import { stringifyJson } from '@rowpipe/text/json';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzzing, rowsOf, written } from '../../readers/json/support.ts';
import { scratch } from '../../support/files.ts';

test('writes a list with a row on each line, inside its path', async () => {
  expect(String(await written(jsonSaver, [{ a: 1 }, {}], {}, { batchSize: 1 }))).toBe('[\n{"a":1},\n{}\n]\n');
  expect(String(await written(jsonSaver, [], { path: 'data.items' }))).toBe('{"data":{"items":[]}}\n');
});

test.each([
  [jsonSaver, jsonReader],
  [ndjsonSaver, ndjsonReader],
])('writes exact values that read back the same (%#)', async (saver, reader) => {
  const rows = [
    { id: 2n ** 70n, price: new Decimal('0.10000000000000000001'), zero: -0, list: [[], {}], text: '\ud800' },
  ];
  expect(await rowsOf(reader, await written(saver, rows))).toEqual(rows);
});

test('the fast lane writes the bytes of the general writer', async () => {
  const unit = fc.constantFrom(...'a"\\\n\0\x7f\x80é\u07ff\u0800€\uffff😀', '\ud800', '\udfff', 'long'.repeat(3000));
  const value = fc.oneof(
    fc.string({ unit }),
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.bigInt(),
    fc.jsonValue(),
  );
  const row = fc.dictionary(fc.constantFrom('a', 'é"', '__proto__', '1', ''), fc.option(value, { nil: undefined }));
  const { seed, numRuns } = fuzzing(1000);
  const rows = fc.sample(row, { seed, numRuns: Math.min(numRuns, 20_000) });
  const expected = rows.map((one) => `${stringifyJson(one)}\n`).join('');
  expect(String(await written(ndjsonSaver, rows, {}, { batchSize: 70 }))).toBe(expected);
});

test('rejects NaN and Infinity instead of writing null, and the rejects file takes them', async () => {
  const rejects = join(scratch(), 'rejects.ndjson');
  const rows = [{ n: Number.NaN }, { n: 1 }, { n: [Number.POSITIVE_INFINITY] }, { n: 2 }];
  expect(JSON.parse(await written(jsonSaver, rows, {}, { rejects: ndjsonSaver(rejects) }))).toEqual([
    { n: 1 },
    { n: 2 },
  ]);
  expect(readFileSync(rejects, 'utf8').trim().split('\n').map(JSON.parse)).toEqual([
    { n: 'NaN', _line: 1, _error: expect.stringContaining('n: NaN is not a number that JSON can hold') },
    { n: ['Infinity'], _line: 3, _error: expect.stringContaining('n.0: Infinity') },
  ]);
});

test('leaves no file after a failure', async () => {
  const path = join(scratch(), 'out.json');
  await expect(from([{ n: 1 }, { n: Number.NaN }]).to(jsonSaver(path))).rejects.toThrow('record 2, n: NaN');
  expect(existsSync(path)).toBe(false);
});

test('writes Extended JSON when the source asks for it, unless told not to', async () => {
  const source = {
    async *read(context) {
      context.describe({ extendedJson: true });
      yield { rows: [{ n: 5n }] };
    },
  };
  expect(String(await written(ndjsonSaver, source))).toBe('{"n":{"$numberLong":"5"}}\n');
  expect(String(await written(ndjsonSaver, source, { extendedJson: false }))).toBe('{"n":5}\n');
});

test('appends on a line of its own', async () => {
  const path = join(scratch(), 'log.ndjson');
  writeFileSync(path, '{"n":1}');
  for (const n of [2, 3]) await from([{ n }]).to(ndjsonSaver(path, { append: true }));
  expect(readFileSync(path, 'utf8')).toBe('{"n":1}\n{"n":2}\n{"n":3}\n');
});

test('escapes the characters that its encoding lacks', async () => {
  const bytes = await written(ndjsonSaver, [{ ł: 'é😀' }], { encoding: 'latin1' });
  expect(bytes.toString('latin1')).toBe('{"\\u0142":"é\\ud83d\\ude00"}\n');
});
