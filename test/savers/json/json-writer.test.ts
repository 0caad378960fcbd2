import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { from } from '@rowpipe/core';
import { csvReader } from '@rowpipe/readers/csv';
import { jsonSaver } from '@rowpipe/savers/json';
import { ndjsonSaver } from '@rowpipe/savers/ndjson';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../support/files.ts';

const PLAIN = ['', '""', 'a', ' é 😀', '\\', '\x01\x7f', '\u2028', '"a,;b"', '""""', '"x""y"""', '"a\r\n\tb\n"'];
const ODD = ['NULL', "'=1", 'a"b', '"a"b', 'a\0', 'x,;y'];

function sourceOf(names, delimiter, lineEnd) {
  const numbers = fc.sample(fc.nat(9999), { seed: names.length, numRuns: 12_000 * names.length, unbiased: true });
  const cell = (number) => (number < 10 ? ODD[number % ODD.length] : PLAIN[number % PLAIN.length]);
  const lines = Array.from({ length: 12_000 }, () => names.map(() => cell(numbers.pop())).join(delimiter));
  const bytes = Buffer.from([names.join(delimiter), names.map(() => 1).join(delimiter), ...lines].join(lineEnd));
  async function* chunks() {
    for (let start = 0; start < bytes.length; start += 777) yield bytes.subarray(start, start + 777);
  }
  return csvReader(chunks(), { delimiter, headerOffset: 0 });
}

async function written(pipeline, saverAt) {
  const path = join(scratch(), 'out');
  const saver = saverAt(path);
  const { durationMs, notices, ...counts } = await pipeline.to(saver, { maxErrors: '100%' });
  return [counts, readFileSync(path, 'latin1')];
}

describe('CSV that becomes JSON', () => {
  test.each([
    [['p', 'q', 'r'], ',', '\n', ndjsonSaver],
    [['größe', '__proto__', 'a\\b', 'z'], ';', '\r\n', jsonSaver],
    [['p', '2026', '7'], ',', '\n', ndjsonSaver],
  ])('gives what JSON.stringify gives, with the columns %j', async (names, delimiter, lineEnd, saver) => {
    const rows = [];
    const source = from(sourceOf(names, delimiter, lineEnd)).filter((row) => rows.push(JSON.stringify(row, names)) > 0);
    const [{ inserted }, bytes] = await written(source, saver);
    const expected = saver === jsonSaver ? `[\n${rows.join(',\n')}\n]\n` : `${rows.join('\n')}\n`;
    expect(inserted).toBeGreaterThan(11_000);
    expect(Buffer.from(bytes, 'latin1').toString()).toBe(expected);
  });

  const masked = (batch) => ({ ...batch, rows: batch.rows.map((row) => ({ ...row, q: 'masked' })) });
  const source = () => sourceOf(['p', 'q', 'r'], ',', '\n');
  const expectMasked = ([{ inserted }, text]) => expect(text.match(/"q":"masked"/g)).toHaveLength(inserted);

  test('shows every row to a reader that wraps the CSV reader', async () => {
    const inner = source();
    async function* read(context) {
      for await (const batch of inner.read(context)) yield masked(batch);
    }
    expectMasked(await written(from({ ...inner, read }), ndjsonSaver));
  });

  test('shows every row to a saver that wraps the JSON saver', async () => {
    const wrapping = (path) => ({
      async open(context) {
        const sink = await ndjsonSaver(path).open(context);
        return { ...sink, save: (batch) => sink.save(masked(batch)) };
      },
    });
    expectMasked(await written(from(source()), wrapping));
  });
});
