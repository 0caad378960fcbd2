import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Decimal } from '../values/decimal.ts';
import { BatchSpool } from './batch-spool.ts';

const value = fc.constantFrom('', 'a', 'é', '😀', '\ud800', null, undefined, 1.5, 7n, new Decimal('1.50'), {
  a: ['b'],
});
const alike = fc.tuple(value, value).map(([a, b]) => ({ a, ['__proto__']: b }));
const row = fc.oneof({ arbitrary: alike, weight: 10 }, fc.record({ b: value }, { noNullPrototype: true }), value);
const entry = fc.record({
  row,
  raw: fc.option(alike, { nil: undefined, freq: 2 }),
  record: fc.constantFrom(1, 2 ** 40),
  line: fc.constantFrom(undefined, 7),
  source: fc.constantFrom(undefined, 'a.csv', 'b.csv'),
});

test('batches come back as they were, with their origins', async () => {
  const batches = fc.sample(fc.array(entry, { maxLength: 4 }), { seed: 1, numRuns: 300 }).map((entries) => ({
    rows: entries.map(({ row }) => row),
    origins: entries.map(({ row, raw = row, ...position }) => ({ ...position, raw })),
  }));
  const spool = new BatchSpool();
  for (const batch of batches) await spool.add(batch);
  const read = [];
  for await (const batch of spool.batches()) read.push(batch);
  await spool.close();

  expect(read).toEqual(batches);
});
