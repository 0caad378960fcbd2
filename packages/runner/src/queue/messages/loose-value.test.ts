import { Decimal } from '@rowpipe/core';
import { expect, test } from 'vitest';
import { loosenerOf } from './loose-value.ts';

const loosen = (kind, value) => loosenerOf({ type: { kind } }, false)(value);

test.each([
  ['integer', [7, 7n, '007', ' +7', '7.0', '7,00']],
  ['integer', ['0', '-0', '0.0', 0]],
  ['decimal', ['1234.5', '1.234,50', '1,234.50', new Decimal('1234.500'), '1.2345e3']],
  ['date', ['2024-03-02', '02/03/2024', '03/02/2024', '2 Mar 2024']],
  ['text', ['Müller', 'MUELLER', 'muller ', 'Mu\u0308ller']],
  ['text', ['Straße', 'STRASSE', 'strase']],
  ['text', ['a😀', 'a😺']],
  ['uuid', ['0AB1-C', '{0ab1c}']],
])('texts that a column of the kind %s may take for equal are equal: %o', (kind, values) => {
  expect([...new Set(values.map((value) => loosen(kind, value)))]).toEqual([expect.any(String)]);
});

test('keys that plainly differ stay apart', () => {
  expect(loosen('integer', '70')).not.toBe(loosen('integer', '7'));
  expect(loosen('text', 'SKU-10')).not.toBe(loosen('text', 'SKU-100'));
});

test('a number that can be read in two ways may equal any', () => {
  expect(loosen('integer', '1.234')).toBeUndefined();
});
