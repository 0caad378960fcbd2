import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { from } from '@rowpipe/core';
import { ndjsonReader } from '@rowpipe/readers/ndjson';
import { ndjsonSaver } from '@rowpipe/savers/ndjson';
import { expect, test } from 'vitest';
import { scratch } from '../../support/files.ts';
import { outcomeOf, rowsOf } from '../json/support.ts';

const read = (input, options, size) => outcomeOf(ndjsonReader, input, options, size);

test.each([1, 65_536])('reads a row from each line that is not blank, in chunks of %i bytes', async (size) => {
  expect(await read('\ufeff{"id":123456789012345678}\r\n\n  [1] \r"é\u2028"\n5', {}, size)).toMatchObject({
    rows: [{ id: 123456789012345678n }, { value: [1] }, { value: 'é\u2028' }, { value: 5 }],
    lines: [1, 3, 4, 5],
  });
});

test('rejects a malformed line with its number and text, and reads on', async () => {
  const text = '{"a":1}\n{"a":\n{"a":2} {"a":3}\n{"a":4}\n';
  const [out, rejects] = ['out', 'rejects'].map((name) => join(scratch(), name));
  const report = await from(ndjsonReader(Buffer.from(text))).to(ndjsonSaver(out), { rejects: ndjsonSaver(rejects) });
  expect(report).toMatchObject({ read: 4, inserted: 2, rejected: 2 });
  expect((await read(readFileSync(rejects))).rows).toEqual([
    { _text: '{"a":', _line: 2, _error: expect.stringContaining('not valid JSON') },
    { _text: '{"a":2} {"a":3}', _line: 3, _error: expect.stringContaining('not valid JSON') },
  ]);
});

test('fails the run when the file stops in the middle of a line', async () => {
  expect(await read('{"a":1}\n{"a":"cut')).toMatchObject({
    rows: [{ a: 1 }],
    error: { code: 'MALFORMED_INPUT', line: 2 },
  });
});

test('points to the JSON reader for a document, on one line or several', async () => {
  expect((await read('[{"a":1},{"a":2}]')).notices).toEqual([expect.stringContaining('read it as JSON')]);
  await expect(rowsOf(ndjsonReader, '[\n{"a":1}\n]\n')).rejects.toThrow('read it as JSON');
});

test('rejects a line that is too deep, and stops at one that is too long', async () => {
  expect(await read('[[[1]]]\n[[1]]\n"0123456789"\n', { maxDepth: 2, maxRecordSize: 10 })).toMatchObject({
    lines: [1, 2],
    problems: [{ line: 1, code: 'LIMIT_EXCEEDED' }],
    error: { code: 'LIMIT_EXCEEDED', line: 3 },
  });
});

test('reads no rows from an empty file', async () => {
  expect(await rowsOf(ndjsonReader, '')).toEqual([]);
});
