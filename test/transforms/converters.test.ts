import { Decimal, JsonScalar } from '@rowpipe/core';
import { invertMapping, unmapFields } from '@rowpipe/transforms/mapping';
import fc from 'fast-check';
import { convert, mapFields } from 'rowpipe';
import { describe, expect, it } from 'vitest';
import { outcome, table } from './outcome.ts';

const berlin = convert.datetime({ timeZone: 'Europe/Berlin' });
const status = convert.lookup({ A: 'active', X: 'closed' }, { ignoreCase: true });

it.each([
  [convert.trim(), ' a ', 'a', 'a'],
  [convert.emptyToNull('n/a'), ' n/a', null, null],
  [convert.integer(), '123456789012345678', 123456789012345678n, 123456789012345678n],
  [convert.integer(), '12.0', 12, 12],
  [convert.integer({ locale: 'de' }), '12.000', 12000, 12000],
  [convert.integer(), '', null, null],
  [convert.decimal(), '($1,234.50)', new Decimal('-1234.50'), new Decimal('-1234.50')],
  [convert.decimal({ locale: 'de' }), 1.234, new Decimal('1.234'), '1,234'],
  [convert.decimal({ minorUnits: 2 }), '19.99', 1999, new Decimal('19.99')],
  [convert.decimal({ locale: 'de-DE', minorUnits: 2 }), '1.234,5 €', 123450, '1234,50'],
  [convert.float({ locale: 'fr' }), '0,1', 0.1, '0,1'],
  [convert.boolean(), 'Yes', true, true],
  [convert.boolean({ true: ['x', 'ja'], false: '' }), 'JA', true, 'x'],
  [convert.boolean({ true: 'x', false: '' }), null, false, ''],
  [convert.date(), '25/12/2021', '2021-12-25', '2021-12-25'],
  [convert.date({ locale: 'en-US' }), '04/05/2021', '2021-04-05', '2021-04-05'],
  [convert.date({ format: 'DD/MM/YYYY' }), '4/5/2021', '2021-05-04', '04/05/2021'],
  [convert.date({ format: 'dd/MM/yyyy' }), new Date('2021-05-04'), '2021-05-04', '04/05/2021'],
  [convert.datetime(), '2021-04-05 13:05:09.123456', '2021-04-05T13:05:09.123456', '2021-04-05T13:05:09.123456'],
  [berlin, '2021-07-01 12:00:00.000001', '2021-07-01T10:00:00.000001Z', '2021-07-01T12:00:00.000001'],
  [berlin, '2021-10-31 02:30+01', '2021-10-31T01:30:00Z', '2021-10-31T02:30:00+01:00'],
  [
    convert.datetime({ format: 'd.m.Y H:i', timeZone: '+09:00' }),
    '01.01.2021 08:00',
    '2020-12-31T23:00:00Z',
    '01.01.2021 08:00',
  ],
  [status, 'a ', 'active', 'A'],
  [convert.lookup({ A: 1 }, { otherwise: 0 }), 'B', 0, 0],
  [convert.split('|'), 'a | b||', ['a', 'b'], 'a|b'],
  [convert.split(', '), 'a,b', ['a', 'b'], 'a, b'],
  [convert.slug(), "L'Été à Łódź: Straße №1", 'lete-a-lodz-strasse-no1', 'lete-a-lodz-strasse-no1'],
  [convert.slug(), 'Новый год', 'новый-год', 'новый-год'],
  [convert.json(), '{"id": 123456789012345678}', { id: 123456789012345678n }, '{"id":123456789012345678}'],
  [convert.json(), '"1"', new JsonScalar('1'), '"1"'],
])('converts exactly and back again (%#)', async (converter, source, value, exported) => {
  expect(await converter.convert(source, {})).toEqual(value);
  expect(await converter.invert(value, 1)).toEqual(exported);
  expect(await converter.convert(exported, {})).toEqual(value);
});

it.each([
  [convert.decimal(), '1,234', "could be 1234 or 1.234; set the converter's locale"],
  [convert.decimal(), '12,5', 'seems to have a decimal comma'],
  [convert.integer(), '12.000', 'could be 12.000 or 12000'],
  [convert.integer(), '1.5', 'is not a whole number'],
  [convert.integer(), true, 'is not a number'],
  [convert.integer(), [1], 'is not a single value'],
  [convert.decimal({ minorUnits: 2 }), '0.105', 'has more than 2 decimal places'],
  [convert.float(), '1e999', 'out of range'],
  [convert.boolean(), 'maybe', 'is not true or false'],
  [convert.date(), '04/05/2021', "set the converter's format or locale"],
  [convert.date(), '2021-04-05 13:00', 'has a time of day'],
  [convert.date(), '0000-00-00', 'is not a date'],
  [convert.date({ format: 'yyyy-dd-MM' }), '2021-04-25', 'is not a date in the format'],
  [berlin, '2021-03-28 02:30', 'clocks skip'],
  [berlin, '2021-10-31 02:30', 'happens twice'],
  [status, 'constructor', 'is not one of "A", "X"'],
  [convert.slug(), '?!', 'no letters'],
  [convert.json(), '{', 'is not valid JSON'],
])('rejects what it cannot read exactly (%#)', async (converter, a, reason) => {
  expect((await outcome([{ a }], mapFields({ a: { convert: converter } }))).errors).toEqual([
    expect.stringContaining(reason),
  ]);
});

it.each([
  [convert.split('|'), ['a|b'], 'holds the separator'],
  [status, 'lost', 'has no key'],
  [convert.date({ format: 'dd/MM/yy' }), '1921-04-05', 'without losing'],
  [convert.datetime({ format: 'yyyy-MM-dd HH:mm' }), '2021-04-05T13:05:09', 'without losing'],
])('exports nothing that would come back changed (%#)', async (converter, value, reason) => {
  await expect((async () => converter.invert(value, 1))()).rejects.toThrow(reason);
});

it('gives back every amount in minor units, and every joined text', () => {
  const cents = convert.decimal({ locale: 'de', minorUnits: 2 });
  const joined = convert.concat(' ');
  const texts = fc.string({ unit: fc.constantFrom('a', ' '), minLength: 1 });
  fc.assert(
    fc.property(fc.bigInt(), texts, (amount, text) => {
      expect(BigInt(cents.convert(cents.invert(amount, 1)))).toBe(amount);
      expect(joined.convert(joined.invert(text, 3))).toBe(text);
    }),
    { seed: 4 },
  );
});

it('makes registered and built-in converters by name, with parameters', async () => {
  convert.register('prefix', (start) => ({
    convert: (value) => start + value,
    invert: (value) => value.slice(start.length),
  }));
  const fields = { sku: { convert: [convert.named('trim'), convert.named('prefix', 'X-')] } };
  expect((await outcome([{ sku: ' 1' }], mapFields(fields))).rows).toEqual([{ sku: 'X-1' }]);
  expect((await outcome([{ sku: 'X-1' }], unmapFields(fields))).rows).toEqual([{ sku: '1' }]);
  expect(() => convert.named('prefx')).toThrow('Did you mean "prefix"?');
  expect(() => convert.register('trim', () => String)).toThrow('is built in');
});

it('checks options at once', () => {
  expect(() => convert.decimal({ locale: 'german' })).toThrow('locale must be');
  expect(() => convert.datetime({ timeZone: 'Berlin' })).toThrow('timeZone must be');
  expect(() => convert.date({ format: 'HH:mm' })).toThrow('has no year');
  expect(() => convert.boolean({ true: 'x' })).toThrow('both be given');
});

describe('a mapping run backwards', () => {
  it('gives the source headings and spellings, which import unchanged', async () => {
    const fields = {
      slug: { from: ['Title', 'Name'], convert: convert.slug() },
      title: ['Title', 'Name'],
      shout: { from: 'Title', convert: (title) => title.toUpperCase() },
      kind: { value: 'book' },
      author: { fromAll: ['First', 'Last'], convert: [convert.concat(' '), convert.trim()] },
      'sale.cents': { from: 'Net.Price', convert: [convert.trim(), convert.decimal({ locale: 'de', minorUnits: 2 })] },
      'sale.day': { from: 'Day', convert: convert.date({ format: 'dd.MM.yyyy' }) },
    };
    const source = table(
      ['Title', 'First', 'Last', 'Net.Price', 'Day'],
      ['A B', 'Ann', 'de Lee', '12,50', '05.04.2021'],
    );
    const stored = await outcome(source, mapFields(fields));
    const exported = await outcome(stored.rows, unmapFields(fields));
    expect(exported.rows).toEqual((await outcome(source, [])).rows);
    expect(exported.shape.columns.map(({ name }) => name)).toEqual(['Title', 'First', 'Last', 'Net.Price', 'Day']);
  });

  it('rebuilds loops', async () => {
    const fields = {
      'images.*.url': 'Image.*.src',
      days: { from: 'Log.*.on', convert: convert.date({ format: 'd/m/Y' }) },
    };
    const rows = [{ Image: [{ src: 'a' }, { src: 'b' }], Log: [{ on: '05/04/2021' }] }];
    expect((await outcome(rows, [mapFields(fields), unmapFields(fields)])).rows).toEqual(rows);
  });

  it('names the step that has no inverse', () => {
    const shout = (text) => text.toUpperCase();
    const fields = { a: { convert: [convert.trim(), shout] }, b: () => 1 };
    expect(invertMapping(fields).blocked).toEqual([
      { target: 'a', step: 'the function shout' },
      { target: 'b', step: 'a function of the row' },
    ]);
    expect(() => unmapFields(fields)).toThrow('"a" cannot be exported, because the function shout has no inverse');
  });
});
