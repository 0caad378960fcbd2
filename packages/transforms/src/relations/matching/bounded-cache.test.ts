import { expect, test } from 'vitest';
import { BoundedCache } from './bounded-cache.ts';

const remembered = (cache, keys) => keys.filter((key) => cache.get(key) !== undefined);

test('old entries go, and one that is in use stays', () => {
  const cache = new BoundedCache(10);
  cache.set('used', true);
  for (let key = 0; key < 100; key++) cache.set(key, cache.get('used'));
  expect(remembered(cache, [0, 89, 99, 'used'])).toEqual([99, 'used']);
});

test('long keys take more room', () => {
  const cache = new BoundedCache(10);
  const keys = ['a', 'b', 'c'].map((letter) => letter.repeat(1000));
  for (const key of keys) cache.set(key, true);
  expect(remembered(cache, [keys[0], keys[2]])).toEqual([keys[2]]);
});
