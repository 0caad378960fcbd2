import { expect, test } from 'vitest';
import { loadOrder } from './load-order.ts';

const table = (target, megabytes, ...parents) => ({
  target,
  source: { bytes: megabytes * 1e6 },
  definition: { foreignKeys: parents.map((name) => ({ table: name })) },
});

test('a large table is followed by its parents, and each table comes once', () => {
  const tables = [
    table('tags', 1),
    table('people', 20, 'people'),
    table('orders', 30, 'people', 'elsewhere'),
    table('notes', 2, 'tags'),
    table('products', 3),
    table('lines', 50, 'products', 'orders'),
  ];
  expect(loadOrder(tables).map(({ target }) => target)).toEqual([
    'lines',
    'orders',
    'products',
    'people',
    'notes',
    'tags',
  ]);
});
