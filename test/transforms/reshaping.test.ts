import { Decimal, from } from '@rowpipe/core';
import { SeenKeys } from '@rowpipe/transforms/reshaping';
import fc from 'fast-check';
import { dedupe, expand, flatten, nest, pivot, toInstances, unpivot } from 'rowpipe';
import { describe, expect, it } from 'vitest';
import { outcome, table } from './outcome.ts';

const pairs = [
  { book: 1, genre: 'a' },
  { book: 1, genre: 'b' },
  { book: 3, genre: 'c' },
];

describe('unpivot', () => {
  it('makes a row of each numbered cell, and skips a row without any', async () => {
    const source = table(['book', 'genre1', 'Genre 2'], [1, 'a', 'b'], [2, null, ''], [3, null, 'c']);
    const { rows, report, shape } = await outcome(source, unpivot({ prefix: 'genre' }));
    expect([rows, report.skipped, shape.columns]).toEqual([pairs, 1, [{ name: 'book' }, { name: 'genre' }]]);
  });

  it.each([[['jan', 'feb']], [/^[JF]/g]])('tells which of the columns %s a value was in', async (columns) => {
    const step = unpivot({ columns, as: 'n', nameAs: 'month', keepEmpty: true });
    expect((await outcome([{ id: 1, Jan: 5, Feb: null }], step)).rows).toEqual([
      { id: 1, month: 'Jan', n: 5 },
      { id: 1, month: 'Feb', n: null },
    ]);
  });

  it('overwrites no field, and fails where it finds no column', async () => {
    expect((await outcome([{ g: 1, g1: 2 }], unpivot({ prefix: 'g' }))).errors).toHaveLength(1);
    await expect(outcome(table(['genre1']), unpivot({ prefix: 'gnre' }))).rejects.toThrow('Did you mean "genre1"?');
  });
});

describe('pivot', () => {
  it.each([1, 100])('folds rows in any order, and accounts for each, in batches of %i', async (batchSize) => {
    const { rows, report } = await outcome([pairs[0], pairs[2], pairs[1]], pivot({ from: 'genre' }), { batchSize });
    expect(rows).toEqual([
      { book: 1, genre1: 'a', genre2: 'b' },
      { book: 3, genre1: 'c', genre2: null },
    ]);
    expect(report).toMatchObject({ read: 3, inserted: 2, skipped: 1 });
  });

  it('streams grouped rows, and fails if they turn out not to be', async () => {
    const step = pivot({ from: 'genre', grouped: true });
    expect((await outcome(pairs, [step, unpivot({ prefix: 'genre' })], { batchSize: 1 })).rows).toEqual(pairs);
    await expect(outcome([...pairs, pairs[0]], step)).rejects.toThrow('record 4: pivot');
  });

  it('names columns by a field, and rejects a second value for one', async () => {
    const source = table(['id', 'k', 'v', 'note'], [1, 'a', 1, 'x'], [1, '__proto__', 2, 'y'], [1, 'a', 3, 'z']);
    const { rows, errors } = await outcome(source, pivot({ key: 'id', from: 'v', nameFrom: 'k' }));
    expect(JSON.stringify(rows)).toBe('[{"id":1,"a":1,"__proto__":2}]');
    expect(errors).toEqual(['v: 3 is a second value for the column "a"']);
  });
});

describe('expand', () => {
  const books = [
    { book: 1, genres: ['a', 'b'] },
    { book: 2, genres: [] },
    { book: 3, genres: 'c' },
  ];

  it('makes a row of each item of a field', async () => {
    expect(await outcome(books, expand('genres', { as: 'genre' }))).toMatchObject({
      rows: pairs,
      report: { skipped: 1 },
    });
    expect((await outcome([books[1]], expand('genres', { keepEmpty: true }))).rows).toEqual([
      { book: 2, genres: null },
    ]);
  });

  it('takes lists, promises and generators, and gives each row its origin', async () => {
    async function* generate({ book, genres }) {
      for (const genre of genres) yield { book, genre };
    }
    for (const how of [generate, async ({ book, genres }) => [...genres].map((genre) => ({ book, genre }))]) {
      const records = from(books)
        .through(expand(how))
        .map((row, { record }) => [record, row]);
      expect(await records.toArray()).toEqual(pairs.map((row) => [row.book, row]));
    }
  });
});

describe('flatten and nest', () => {
  it('undo each other', async () => {
    const row = { id: new Decimal('1.0'), a: { b: [{ c: 1 }, { c: 2 }], none: [], nothing: null }, 'No.': 1 };
    expect((await outcome([row], flatten())).rows).toEqual([
      { id: row.id, 'a.b.0.c': 1, 'a.b.1.c': 2, 'a.none': [], 'a.nothing': null, 'No.': 1 },
    ]);
    expect((await outcome([row, { x: 1 }], [flatten(), nest()])).rows).toEqual([row, { x: 1 }]);
    expect((await outcome([{ a: { b: [1] } }], flatten({ separator: '_', lists: 'keep' }))).rows).toEqual([
      { a_b: [1] },
    ]);
  });

  it('reject a row in which one value would replace another', async () => {
    expect((await outcome([{ 'a.b': 1, a: { b: 2 } }], flatten())).errors).toHaveLength(1);
    const { rows, errors } = await outcome(table(['a', 'a.b'], [1, 2], [null, 2], [1, null]), nest());
    expect([rows, errors]).toEqual([[{ a: { b: 2 } }, { a: 1 }], ['a: 1 cannot be nested together with "a.b"']]);
  });

  it('take __proto__ and huge numbers for ordinary names', async () => {
    const { rows } = await outcome([{ '__proto__.x': 1, 'a.4000000000': 2 }], nest());
    expect(JSON.stringify(rows)).toBe('[{"__proto__":{"x":1},"a":{"4000000000":2}}]');
  });
});

describe('dedupe', () => {
  const source = table(['k', 'n'], ['a', 1], ['b', 2], ['a', 3], [null, 4], [null, 5]);

  it.each([
    [{ key: 'K' }, [1, 2, 4, 5]],
    [{ key: ['k'], keep: 'last' }, [2, 3, 4, 5]],
    [{ key: ({ n }) => n % 2, keep: 'last' }, [4, 5]],
  ])('keeps one row for each key, and every row without one (%#)', async (options, kept) => {
    const { rows, report } = await outcome(source, dedupe(options), { batchSize: 2 });
    expect([rows.map(({ n }) => n), report.skipped]).toEqual([kept, 5 - kept.length]);
  });

  it('compares whole rows in any order of fields, keeping absent, null and empty apart', async () => {
    const different = [
      { a: 'x', b: 'y' },
      { a: 'xy', b: '' },
      { a: 'xy', b: null },
      { a: 'xy' },
      { a: 'xy', b: 'null' },
    ];
    expect((await outcome([...different, { b: 'y', a: 'x', _line: 9, _error: '' }], dedupe())).rows).toEqual(different);
  });

  it('remembers and forgets exactly what a Set does', () => {
    const keys = fc.array(
      fc.string({ unit: fc.constantFrom('a', '\x01', '\x81', '\u4081', '\uc081', '\ud800'), maxLength: 4 }),
      { maxLength: 400, size: 'max' },
    );
    const property = fc.property(keys, keys, (kept, undone) => {
      const [seen, model] = [new SeenKeys(), new Set(kept)];
      for (const key of [...kept, ...undone]) seen.set(key, key.length);
      expect(seen.size).toBe(new Set([...kept, ...undone]).size);
      seen.truncate(model.size);
      expect([...kept, ...undone].filter((key) => seen.get(key) !== (model.has(key) ? key.length : undefined))).toEqual(
        [],
      );
    });
    fc.assert(property, { seed: 2, numRuns: 50 });
  });
});

it('makes instances through their setters, and replaces no method', async () => {
  class Book {
    stock = 0;
    set title(text) {
      this.upper = text.toUpperCase();
    }
    save() {}
  }
  const { rows, errors } = await outcome([{ title: 'a', stock: undefined }, { save: 1 }], toInstances(Book));
  expect(rows).toStrictEqual([Object.assign(new Book(), { upper: 'A' })]);
  expect(errors).toEqual(['save: 1 would replace a method of Book']);
});
