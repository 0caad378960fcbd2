import { pack, unpack } from '@rowpipe/core';
import { expect, test } from 'vitest';
import { fromGrid, toGrid } from './row-grid.ts';

test.each([
  [
    'alike',
    [
      { a: 1n, b: undefined },
      { a: [null], b: '' },
    ],
  ],
  ['with a field fewer', [{ a: 1, b: 2 }, { a: 3 }]],
  ['with a field more', [{ a: 1 }, { a: 2, b: 3 }]],
  [
    'in another order',
    [
      { a: 1, b: 2 },
      { b: 3, a: 4 },
    ],
  ],
  ['without fields', [{}, {}]],
  ['that are no objects', [{ 0: 1 }, [2], null]],
  ['with the field __proto__', JSON.parse('[{"__proto__": {"a": 1}}, {"__proto__": "b"}]')],
])('rows %s come back from a grid as they were', (_, rows) => {
  expect(pack(fromGrid(unpack(pack(toGrid(rows)))))).toBe(pack(rows));
});
