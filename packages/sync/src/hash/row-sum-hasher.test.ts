import { Decimal, JsonScalar } from '@rowpipe/core';
import { expect, test } from 'vitest';
import { rowSumHasher } from './row-sum-hasher.ts';

async function hashOf(rows, kind = 'text') {
  const hash = await rowSumHasher.start(Object.keys(rows[0]).map((name) => ({ name, type: { kind } })));
  hash.add(rows);
  return hash.digest();
}

test('the order of rows and columns, and the spelling of names, make no difference', async () => {
  const one = await hashOf([
    { a_id: '1', b: 'x' },
    { a_id: '2', b: 'y' },
  ]);
  expect(
    await hashOf([
      { B: 'y', AId: '2' },
      { B: 'x', AId: '1' },
    ]),
  ).toBe(one);
  expect(
    await hashOf([
      { a_id: '1', b: 'y' },
      { a_id: '2', b: 'x' },
    ]),
  ).not.toBe(one);
});

test('equal rows do not cancel', async () => {
  expect(await hashOf([{ a: 'x' }, { a: 'x' }])).not.toBe(await hashOf([{ a: 'y' }, { a: 'y' }]));
});

test.each([
  ['decimal', [new Decimal('1.50'), 1.5, '1.5'], [15, new Decimal('1.5000000000000000000001')]],
  ['integer', [100, 100n, new Decimal('100.0')], [1, -100]],
  ['boolean', [true, 1, 'true'], [false, 2]],
  ['instant', ['2026-01-31T10:00:00Z', '2026-01-31 12:00:00.000+02:00'], ['2026-01-31T10:00:00.000001Z']],
  ['date', ['2026-01-30', '2026-01-30T00:00:00'], ['2026-01-03']],
  ['time', ['10:00:00', '10:00:00.00', '10:00'], ['10:00:00.01']],
  ['json', [{ a: 1, b: [2] }, '{"b": [2.0], "a": 1}'], [{ a: '1', b: [2] }, new JsonScalar('{"a":1,"b":[2]}')]],
  ['json', [new JsonScalar(null)], [null, new JsonScalar('null')]],
  ['binary', [Buffer.from('a'), '\\x61'], [Buffer.alloc(0)]],
  ['text', ['1.0'], ['1', '1.0 ', '', null, 'null']],
])('%s values have one hash if they are equal, and only then', async (kind, equal, others) => {
  const distinct = async (values) => new Set(await Promise.all(values.map((a) => hashOf([{ a }], kind)))).size;
  expect(await distinct(equal)).toBe(1);
  expect(await distinct([equal[0], ...others])).toBe(others.length + 1);
});

test('the hash is the one that the protocol describes', async () => {
  const { hash } = await import('node:crypto');
  const sum = BigInt(`0x${hash('sha512', '["x",null]')}`).toString(16);
  expect(await hashOf([{ B: null, a: 'x' }])).toBe(hash('sha256', `[["a","b"],1,"${sum}"]`));
});
