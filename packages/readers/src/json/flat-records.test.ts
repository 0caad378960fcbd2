import { parseJson } from '@rowpipe/text/json';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FlatRecords } from './flat-records.ts';

const KEYS = ['a', 'b.*(', '__proto__', 'q"\\', 'é\u2028'];
const GOOD = String.raw`"" "x" "é😀" "a\"b\\" "\u00e9\n\/" "\ud800" "null" null true false 0 -0 12.50 1e3 1E400 -7
  9007199254740993 0.12345678901234567890`.split(/\s+/);
const BAD = [...String.raw`01 1. .5 +1 - 1e nul "a "\x" "\u12" 'a' [] {} 1,"a":2`.split(' '), '"\t"', '"\n"', ''];

function knowing(keys) {
  const flat = new FlatRecords();
  for (let count = 0; count < 200; count++) flat.learn(Object.fromEntries(keys.map((key) => [key, 1])));
  return flat;
}

test.each([[KEYS], [KEYS.filter((key) => key !== '__proto__')]])('reads what parseJson reads, with %j', (keys) => {
  const flat = knowing(keys);
  const values = fc.tuple(...keys.map(() => fc.constantFrom(...GOOD)));
  const property = fc.property(values, fc.constantFrom('', ' ', '\t '), (tokens, space) => {
    const text = `{${keys.map((key, at) => ['', JSON.stringify(key), ':', tokens[at], ''].join(space))}}`;
    expect(Object.entries(flat.read(`, ${text}\n`, 2))).toEqual(Object.entries(parseJson(text)));
    expect(flat.end).toBe(2 + text.length);
  });
  fc.assert(property, { seed: 8259, numRuns: 300 });
});

test.each(BAD)('leaves a record with the value %j to the general parser', (token) => {
  expect(knowing(['a', 'b']).read(`{"a":1,"b":${token}}`, 0)).toBeUndefined();
});

test('leaves a record with other keys to the general parser', () => {
  const flat = knowing(['a', 'b.']);
  const others = ['{"a":1}', '{"b.":1,"a":1}', '{"a":1,"bc":1}', '{"a":1,"b.":1,"c":1}'];
  expect(others.map((text) => flat.read(text, 0))).toEqual(others.map(() => undefined));
});
