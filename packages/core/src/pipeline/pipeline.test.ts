import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Decimal, from, JsonScalar, rejectRow } from '../index.ts';

const people = from([
  { name: 'Ada', city: 'London' },
  { name: 'Hiro', city: null },
  { name: 'Ines', city: 'Porto' },
]);

test('queries answer from any pipeline, again and again', async () => {
  expect(await people.header()).toEqual(['name', 'city']);
  expect(await people.count()).toBe(3);
  expect(await people.first()).toEqual({ name: 'Ada', city: 'London' });
  expect((await people.nth(2)).name).toBe('Ines');
  expect(await people.nth(3)).toBeUndefined();
  expect(await people.exists(({ city }) => city === 'Porto')).toBe(true);
  expect(await people.exists(async ({ city }) => city === 'Rome')).toBe(false);
  expect(await people.reduce(async (total, { name }) => total + name.length, 0)).toBe(11);
  expect(await people.reduce((all) => !all, true)).toBe(false);
  expect(await people.slice(1).count()).toBe(2);
  expect(await people.slice(1, 0).count()).toBe(0);
});

test('column and pairs take names or positions, and leave out rows without the first', async () => {
  expect(await people.column('city').toArray()).toEqual(['London', 'Porto']);
  expect(await people.column().toArray()).toEqual(['Ada', 'Hiro', 'Ines']);
  expect(await people.pairs().nth(1)).toEqual(['Hiro', null]);
  expect(await people.pairs('city', 0).toArray()).toEqual([
    ['London', 'Ada'],
    ['Porto', 'Ines'],
  ]);
});

test('a described source has a header without rows, and refuses an unknown column', async () => {
  const empty = from({
    async *read({ describe }) {
      describe({ columns: [{ name: 'email' }] });
      yield { rows: [] };
    },
  });
  expect(await empty.header()).toEqual(['email']);
  await expect(empty.column('emial').toArray()).rejects.toThrow('Did you mean "email"?');
});

test.each([
  ['first', (rows) => rows.first(), { n: 1 }],
  ['nth', (rows) => rows.nth(2500), { n: 2501 }],
  ['header', (rows) => rows.header(), ['n']],
  ['exists', (rows) => rows.exists(({ n }) => n === 5), true],
  ['each', (rows) => rows.each(({ n }) => n < 5), 4],
  [
    'slice',
    (rows) =>
      rows
        .map((row) => row)
        .slice(3, 2)
        .count(),
    2,
  ],
])('%s stops reading an endless source', async (_, query, expected) => {
  let closed = false;
  function* endless() {
    try {
      for (let n = 1; ; n++) yield { n };
    } finally {
      closed = true;
    }
  }
  expect(await query(from(endless()))).toEqual(expected);
  expect(closed).toBe(true);
});

test('a loop gets the rows before a bad one, and then the error', async () => {
  const seen = [];
  const checked = people.map((row) => (row.city ? row : Promise.reject(rejectRow('has no city'))));
  const loop = async () => {
    for await (const { name } of checked) seen.push(name);
  };
  await expect(loop()).rejects.toThrow('record 2: has no city');
  expect(seen).toEqual(['Ada']);
  expect(await checked.count({ maxErrors: 1 })).toBe(2);
});

test('an error in a function fails the run with the position of its row', async () => {
  await expect(people.map(({ city }) => city.length).toArray()).rejects.toMatchObject({
    code: 'STEP_FAILED',
    record: 2,
  });
});

test('sorted is stable, in memory and on disk alike', async () => {
  const sorts = fc.asyncProperty(
    fc.array(fc.nat(9), { maxLength: 700, size: 'max' }),
    fc.integer({ min: 1, max: 800 }),
    async (keys, rowsInMemory) => {
      const rows = keys.map((key, at) => ({ key, at }));
      const byKey = (a, b) => a.key - b.key;
      const sorted = from(rows)
        .sorted(byKey, { rowsInMemory })
        .map((row, { record }) => ({ ...row, at: record - 1 }));
      expect(await sorted.toArray({ batchSize: 64 })).toEqual(rows.toSorted(byKey));
    },
  );
  await fc.assert(sorts, { seed: 1, numRuns: 25 });
});

test('values keep their types on the way through the disk', async () => {
  const row = JSON.parse('{ "__proto__": { "a": 1 }, "\\u0001": ["date", "1"] }');
  Object.assign(row, { big: 2n ** 70n, exact: new Decimal('0.10'), at: new Date(5), bytes: Buffer.from([0, 255]) });
  Object.assign(row, { odd: [Number.NaN, -0, Number.NEGATIVE_INFINITY, undefined], json: new JsonScalar(null) });
  const [back] = await from([row])
    .sorted(() => 0, { rowsInMemory: 1 })
    .toArray();
  expect(Object.entries(back)).toStrictEqual(Object.entries(row));
});
