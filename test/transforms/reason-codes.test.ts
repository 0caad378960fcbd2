import { convert, flatten, mapFields, rejectRow, validate } from 'rowpipe';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { outcome, table } from './outcome.ts';

async function codesOf(step, ...values) {
  const found = [];
  const onReject = ({ problems }) => void found.push(...problems.map(({ reasonCode, facts }) => [reasonCode, facts]));
  await outcome(table(['a', 'b'], ...values.map((value) => [value, '5'])), step, { onReject });
  return found;
}

it.each([
  ['required', '', 'REQUIRED', undefined],
  ['email', null, 'REQUIRED', undefined],
  ['required_if:b,5', '', 'REQUIRED', { when: { field: 'b', values: ['5'] } }],
  ['integer', '1.5', 'NOT_AN_INTEGER', undefined],
  ['numeric', '1,5', 'NOT_A_PLAIN_NUMBER', { options: ['locale'] }],
  ['numeric|min:0', '-0.01', 'TOO_SMALL', { min: 0 }],
  ['numeric|max:9223372036854775807', '9223372036854775808', 'TOO_LARGE', { max: '9223372036854775807' }],
  ['numeric|between:1,2.5', '2.51', 'OUT_OF_RANGE', { min: 1, max: 2.5 }],
  ['max:2', 'abc', 'TOO_LONG', { max: 2, unit: 'characters' }],
  ['min:2', ['a'], 'TOO_SHORT', { min: 2, unit: 'items' }],
  ['decimal:0,1', '1.25', 'TOO_MANY_DECIMALS', { min: 0, max: 1 }],
  ['gt:b', '5', 'TOO_SMALL', { min: 5, exclusive: true, field: 'b' }],
  ['in:x,y', 'z', 'NOT_ALLOWED', { allowed: ['x', 'y'] }],
  ['regex:/^x/', 'z', 'PATTERN_MISMATCH', { pattern: '/^x/' }],
  ['before:2021-01-01', '2021-01-01', 'TOO_LATE', { max: '2021-01-01', exclusive: true }],
  ['after:2021-04-20', '04/05/2021', 'AMBIGUOUS_DATE', { readings: ['2021-05-04', '2021-04-05'] }],
])('the rule %s gives %j the code %s', async (rules, value, code, facts) => {
  expect(await codesOf(validate({ a: rules }), value)).toEqual([[code, facts]]);
});

it.each([
  [convert.integer(), '1.234', 'AMBIGUOUS_NUMBER', { readings: ['1.234', '1234'] }],
  [convert.decimal({ minorUnits: 2 }), '1.005', 'TOO_MANY_DECIMALS', { max: 2 }],
  [convert.date({ format: 'dd.MM.yyyy' }), 'soon', 'NOT_A_DATE', { formats: ['dd.MM.yyyy'] }],
  [
    convert.datetime({ timeZone: 'Europe/Berlin' }),
    '2021-03-28T02:30:00',
    'AMBIGUOUS_TIME',
    { readings: [], timeZone: 'Europe/Berlin' },
  ],
  [convert.lookup({ x: 1 }), 'z', 'NOT_ALLOWED', { allowed: ['x'] }],
])('converter %# gives its code and facts', async (converter, value, code, facts) => {
  expect(await codesOf(mapFields({ a: { convert: converter } }), value)).toEqual([[code, facts]]);
});

it('names the earlier line of a repeated value, and keeps the code under a message of the user’s', async () => {
  const step = validate({ a: 'distinct' }, { messages: { distinct: 'doppelt' } });
  expect(await codesOf(step, 'x', 'x')).toEqual([['DUPLICATE_IN_SOURCE', { line: 2 }]]);
});

it('gives a code to a function’s verdict, unless the function has its own', async () => {
  const inStock = () => {
    throw rejectRow('is sold out', { reasonCode: 'SOLD_OUT', facts: { left: 0 } });
  };
  expect(await codesOf(validate({ a: [() => false, inStock] }), 'x')).toEqual([
    ['RULE_FAILED', undefined],
    ['SOLD_OUT', { left: 0 }],
  ]);
  expect(
    await codesOf(
      validate(() => 'is odd'),
      'x',
    ),
  ).toEqual([['RULE_FAILED', undefined]]);
});

it('gives a schema’s message as a fact', async () => {
  const step = validate(z.object({ a: z.string().min(2, 'too short') }));
  expect(await codesOf(step, 'x')).toEqual([['SCHEMA_ISSUE', { message: 'too short' }]]);
});

it('names the field that two values would share', async () => {
  const problems = [];
  await outcome([{ 'a.b': 1, a: { b: 2 } }], flatten(), {
    onReject: (reject) => void problems.push(...reject.problems),
  });
  expect(problems).toMatchObject([{ reasonCode: 'FIELD_CONFLICT', facts: { field: 'a.b' } }]);
});

it('names a missing column in its notice', async () => {
  const { report } = await outcome(table(['a'], ['1']), mapFields({ a: 'a', b: ['B1', 'B2'] }));
  expect(report.notices).toMatchObject([{ code: 'COLUMN_MISSING', facts: { columns: ['B1', 'B2'] } }]);
});
