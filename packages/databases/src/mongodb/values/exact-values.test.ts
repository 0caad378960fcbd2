import { plainDecimal, trimDecimal } from '@rowpipe/core';
import fc from 'fast-check';
import * as driver from 'mongodb';
import { expect, test } from 'vitest';
import { exactDate, exactDecimal } from './exact-values.ts';

test('a decimal is kept with every digit if it has up to 34, and is refused otherwise', () => {
  const digits = fc.stringMatching(/^0{0,40}[0-9]{1,40}0{0,40}$/, { size: 'max' });
  const texts = fc.tuple(fc.constantFrom('', '-', '+'), digits, fc.nat(60)).map(([sign, all, point]) => {
    const fraction = all.slice(point + 1);
    return `${sign}${all.slice(0, point + 1)}${fraction && `.${fraction}`}`;
  });
  const plain = (text) => trimDecimal(plainDecimal(text));
  const property = fc.property(texts, (text) => {
    const significant = text.replace(/\D/g, '').replace(/^0+|0+$/g, '').length;
    const decimal = exactDecimal(text, driver);
    expect(decimal && plain(String(decimal))).toBe(significant > 34 ? undefined : plain(text));
  });
  fc.assert(property, { seed: 34, numRuns: 3000 });
});

test.each(['', '.', '-', '1e', '1.2.3', '1 000', '0x10', '1e99999'])('%j is not a decimal', (text) => {
  expect(exactDecimal(text, driver)).toBeUndefined();
});

test.each([
  ['2026-01-31', '2026-01-31T00:00:00.000Z'],
  ['2026-01-31 09:05', '2026-01-31T09:05:00.000Z'],
  ['2026-01-31T09:05:01.250000+0930', '2026-01-30T23:35:01.250Z'],
  ['1969-12-31T23:59:59.5Z', '1969-12-31T23:59:59.500Z'],
  ['2026-01-31T09:05:01.2501Z', undefined],
  ['2026-02-29', undefined],
  ['2026-01-31T25:00', undefined],
])('the time %s is the date %s', (text, date) => {
  expect(exactDate(text)?.toISOString()).toBe(date);
});
