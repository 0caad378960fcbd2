import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Decimal, from } from '@rowpipe/core';
import { jsonReader } from '@rowpipe/readers/json';
import { expect, test } from 'vitest';
import { scratch } from '../../support/files.ts';
import { outcomeOf, rowsOf } from './support.ts';

const read = (input, options, size) => outcomeOf(jsonReader, input, options, size);

test.each([1, 3, 65_536])('reads a list with the line of each item, in chunks of %i bytes', async (size) => {
  const { rows, lines } = await read('\ufeff[\r\n{"a":"é😀\\"]"},\r{"b":\n[1]}, 7,\n\n"x",null,[2]]', {}, size);
  expect(rows).toEqual([{ a: 'é😀"]' }, { b: [1] }, { value: 7 }, { value: 'x' }, { value: null }, { value: [2] }]);
  expect(lines).toEqual([2, 3, 4, 6, 6, 6]);
});

test('keeps every digit of every number', async () => {
  const text = '[{"id":123456789012345678,"n":[-9007199254740993,0.10000000000000000001,1e999,1.5]},9007199254740993]';
  expect(await rowsOf(jsonReader, text)).toEqual([
    {
      id: 123456789012345678n,
      n: [-9007199254740993n, new Decimal('0.10000000000000000001'), new Decimal('1e999'), 1.5],
    },
    { value: 9007199254740993n },
  ]);
});

test('treats __proto__ as an ordinary name', async () => {
  const [row] = await rowsOf(jsonReader, '{"__proto__":[{"__proto__":{"a":1}}]}', { path: '__proto__' });
  expect(Object.entries(row)).toEqual([['__proto__', { a: 1 }]]);
});

test.each(['[{"a":1,"a":2}]', '[{"b":[{"a":1,"\\u0061":2}]}]'])('tells of the repeated key in %s', async (text) => {
  expect((await read(text)).notices).toEqual([expect.stringContaining('the key "a" is in one object twice')]);
});

const PAGES = '{"n":"[{","a.b":[{"x":0}],"pages":[{"items":[{"x":1}]},{"items":[{"x":2}]}],"one":{"x":3},"no":null}';

test.each([
  ['a.b', [0]],
  ['pages.1.items', [2]],
  ['pages.*.items', [1, 2]],
  ['one', [3]],
])('follows the path %s', async (path, found) => {
  expect(await rowsOf(jsonReader, PAGES, { path })).toEqual(found.map((x) => ({ x })));
});

test('suggests the nearest path, and takes null for no list', async () => {
  expect((await read(PAGES, { path: 'pages.0.item' })).error).toMatchObject({
    code: 'NOT_FOUND',
    message: expect.stringContaining('Did you mean "pages.0.items"?'),
  });
  expect((await read(PAGES, { path: 'no' })).error.message).toContain('neither a list nor an object');
});

test('reads one object as one row, and names path if it holds lists of records', async () => {
  expect(await read('{"id":1,"tags":["a"]}')).toMatchObject({ rows: [{ id: 1, tags: ['a'] }], notices: [] });
  expect((await read('{"data":{"items":[{"id":1}]}}')).notices).toEqual([
    expect.stringMatching(/set path.*data\.items/),
  ]);
});

test('reads a lone scalar, an empty list and a series of objects', async () => {
  expect(await rowsOf(jsonReader, ' 12')).toEqual([{ value: 12 }]);
  expect(await rowsOf(jsonReader, '[ ]')).toEqual([]);
  expect(await read('{"a":1}\n{\n"a":2}')).toMatchObject({
    rows: [{ a: 1 }, { a: 2 }],
    notices: [expect.stringContaining('series')],
  });
});

test('fails wherever the file is cut short, even after the last record', async () => {
  const text = '{"items":[{"a":"b\\n"},12],"next":true}';
  for (let length = 0; length < text.length; length++) {
    expect((await read(text.slice(0, length), { path: 'items' })).error?.code).toBe('MALFORMED_INPUT');
  }
});

test.each([
  ['[{"a":1},\n{"a":"open},\n{"a":3}]', 2],
  ['[{"a":1},\n{"a":2,\n\n"b" 3}]', 4],
  ['[{"a":1},\n{"a":2,\n"b":NaN,\n"c":1}]', 3],
  ['{"a":1}\nx\n\n{"a":2}', 2],
  ['[{"a":1}\n{"a":2}]', 2],
  ['[{"a":1},\n\n]', 3],
  ['[{"a":1}]\n[{"a":2}]', 2],
])('gives the rows before the fault in %j, and its line', async (text, line) => {
  expect(await read(text)).toMatchObject({ rows: [{ a: 1 }], error: { code: 'MALFORMED_INPUT', line } });
});

test('refuses an endless record or nesting without reading on', async () => {
  async function* endless(start, filler) {
    yield start;
    for (;;) yield filler.repeat(1000);
  }
  const count = (source, options) => from(jsonReader(source, options)).count();
  await expect(count(endless('[\n{"a":"', 'x'), { maxRecordSize: 5000 })).rejects.toThrow(/line 2.*maxRecordSize/);
  await expect(count(endless('{"a":[', '1,'), { maxRecordSize: 5000 })).rejects.toThrow(/set path/);
  await expect(count(endless('[', '['))).rejects.toThrow(/maxDepth/);
  await expect(count(endless('{"a":', '['), { path: 'b' })).rejects.toThrow(/maxDepth/);
});

test('holds only records to maxRecordSize, not what is around them', async () => {
  const text = `{"skipped":"${'x'.repeat(100)}","items":[{"a":1}]}`;
  expect(await rowsOf(jsonReader, text, { path: 'items', maxRecordSize: 7 })).toEqual([{ a: 1 }]);
});

test('reads every file of a glob, gzipped or in UTF-16', async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'a.json.gz'), gzipSync('[{"a":"é"}]'));
  writeFileSync(join(folder, 'b.json'), Buffer.from('\ufeff[{"a":"ł"}]', 'utf16le'));
  expect(await from(jsonReader(join(folder, '*'))).toArray()).toEqual([{ a: 'é' }, { a: 'ł' }]);
});

test('checks its options at once', () => {
  expect(() => jsonReader('a.json', { pth: 'a' })).toThrow('Did you mean "path"?');
});
