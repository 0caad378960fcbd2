import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dayMonthOrderOf, decimalMarkOf, readBoolean, readDate, readNumber, readTime } from './index.ts';

describe('readNumber', () => {
  it.each([
    ['1234.50', '.', '1234.50'],
    ['1,234.50', '.', '1234.50'],
    ['1.234,50', ',', '1234.50'],
    ['1\u202f234,50\u00a0€', ',', '1234.50'],
    ["CHF 1'234.50", '.', '1234.50'],
    ['12,34,567', '.', '1234567'],
    ['12.000', ',', '12000'],
    ['($12.50)', '.', '-12.50'],
    ['$ (12.50)', '.', '-12.50'],
    ['-$12', '.', '-12'],
    ['R$ -12,5', ',', '-12.5'],
    ['12.5-', '.', '-12.5'],
    ['−12.5', '.', '-12.5'],
    ['１２３４．５０', '.', '1234.50'],
    ['1.23450E+03', '.', '1234.50'],
    [' +007 ', '.', '7'],
    ['.5', '.', '0.5'],
    ['-0.0', '.', '0.0'],
    ['123456789012345678901234567890', ',', '123456789012345678901234567890'],
  ])('reads %s with the mark %s', (text, mark, plain) => expect(readNumber(text, mark)).toBe(plain));

  it('reads nothing that is not exactly a number', () => {
    const texts = [
      '',
      '.',
      '-',
      '$',
      '12,5',
      '0,123',
      '1,23,4',
      '1,234 567',
      '1234,567',
      '1.2.3',
      '1.234,5',
      '--1',
      '(-1)',
    ];
    const more = ['(1', '-1-', '$1€', '50¢', '10²', '12%', '12 kg', 'TOP 10', 'NaN', 'inf', '0x10', '1\n234', '1e9999'];
    expect([...texts, ...more].filter((text) => readNumber(text, '.') !== undefined)).toEqual([]);
    expect(readNumber('12.5', ',')).toBeUndefined();
  });

  it('reads back what Intl writes', () => {
    const formats = ['en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'sv-SE', 'pt-BR', 'nl-NL'].map((locale) => ({
      mark: decimalMarkOf(locale),
      format: new Intl.NumberFormat(locale, { style: 'currency', currency: 'EUR', currencySign: 'accounting' }),
    }));
    const amounts = fc.integer({ min: -1e12, max: 1e12 }).map((cents) => (cents / 100).toFixed(2));
    fc.assert(
      fc.property(amounts, (amount) => {
        for (const { format, mark } of formats) expect(readNumber(format.format(amount), mark)).toBe(amount);
      }),
      { seed: 1 },
    );
  });
});

describe('readDate', () => {
  it.each([
    ...['2021-04-05', '2021/4/5', '20210405', '5.4.2021', '5. 4. 2021', '05/04/2021', '5 Apr 2021', '05APR2021'],
    ...['April 5, 2021', '05-Apr-2021', 'Monday, 5th of April 2021', '2021年4月5日', ' ２０２１-04-05 '],
  ])('reads %s', (text) => expect(readDate(text, 'dmy')).toBe('2021-04-05'));

  it.each([
    ['2021-04-05 13:05:09.123456', '2021-04-05T13:05:09.123456'],
    ['4/5/2021, 1:05 PM', '2021-04-05T13:05:00'],
    ['2021-04-05 13:05:09+02', '2021-04-05T13:05:09+02:00'],
    ['20210405T130509Z', '2021-04-05T13:05:09Z'],
    ['Mon, 05 Apr 2021 13:05:09 GMT', '2021-04-05T13:05:09Z'],
    ['Mon Apr 05 2021 13:05:09 GMT-0330 (Somewhere)', '2021-04-05T13:05:09-03:30'],
    ['2000-02-29', '2000-02-29'],
  ])('keeps the time and offset of %s', (text, iso) => expect(readDate(text, 'mdy')).toBe(iso));

  it('reads no day that the calendar lacks, and guesses no century or zone', () => {
    const texts = [
      '1900-02-29',
      '2021-04-31',
      '0000-00-00',
      '12/25/2021',
      '5/4/21',
      '44291',
      '2021-04-055',
      '5 Foo 2021',
    ];
    const more = ['2021-04/05', 'Tue, 05 Apr 2021', '2021-04-05 25:00', '2021-04-05 13:05 CST', '2021-04-05 13'];
    expect([...texts, ...more].filter((text) => readDate(text, 'dmy') !== undefined)).toEqual([]);
  });
});

it('reads times on both clocks', () => {
  const times = ['9:05', '9:05 PM', '12:00 a.m.', '12pm', '23:59:59,123456', '24:00', '13:00 PM', '9', '9:5'];
  expect(times.map(readTime)).toEqual([
    ...['09:05:00', '21:05:00', '00:00:00', '12:00:00', '23:59:59.123456'],
    ...[undefined, undefined, undefined, undefined],
  ]);
});

it('reads the words for yes and no in any case', () => {
  expect(['TRUE', ' y ', 'Off', '0', '2', ''].map(readBoolean)).toEqual([
    true,
    true,
    false,
    false,
    undefined,
    undefined,
  ]);
});

it("knows a locale's conventions, and refuses an unknown locale", () => {
  expect(['en-US', 'de_DE.UTF-8', 'de-CH'].map(decimalMarkOf)).toEqual(['.', ',', '.']);
  expect(['en-US', 'en-GB', 'de', 'ja', 'en'].map(dayMonthOrderOf)).toEqual([
    'mdy',
    'dmy',
    'dmy',
    undefined,
    undefined,
  ]);
  expect(() => decimalMarkOf('german')).toThrow('"german" is not known');
});
