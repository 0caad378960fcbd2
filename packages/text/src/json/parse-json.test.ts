import { Decimal } from '@rowpipe/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseExactly, parseJson } from './index.ts';

test.each([
  ['123456789012345678', 123456789012345678n],
  ['-9007199254740993', -9007199254740993n],
  ['9007199254740991', 9007199254740991],
  ['0.1234567890123456789', new Decimal('0.1234567890123456789')],
  ['1e400', new Decimal('1e400')],
  ['1E-400', new Decimal('1E-400')],
  ['1.5e3', 1500],
  ['-0', -0],
])('keeps every digit of %s wherever it stands', (text, value) => {
  expect(parseJson(text)).toEqual(value);
  expect(parseJson(`{"a": ${text}}`)).toEqual({ a: value });
  expect(parseJson(`[${text},\n${text}]`)).toEqual([value, value]);
});

test('treats __proto__ as an ordinary key', () => {
  const value = parseJson('{"__proto__":{"id":123456789012345678}}');
  expect(Object.entries(value)).toEqual([['__proto__', { id: 123456789012345678n }]]);
  expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
});

test.each(['', '{"a":12345678901234567890', '[01234567890123456789]', '{a:1}'])('refuses %j', (text) => {
  expect(() => parseJson(text)).toThrow(SyntaxError);
});

test('builds what JSON.parse builds where no number is long', () => {
  const fraction = (_, value) => (typeof value === 'number' && Math.abs(value) > 1e15 ? 1 / value : value);
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: fc.constantFrom(...'a"\\,:[{1e\n😀') }), fc.nat(2), (value, indent) => {
      const text = JSON.stringify(value, fraction, indent);
      expect(parseExactly(text)).toEqual(JSON.parse(text));
    }),
    { seed: 1, numRuns: 500 },
  );
});
