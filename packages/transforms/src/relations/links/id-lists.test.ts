import { expect, test } from 'vitest';
import { distinctIds, without } from './id-lists.ts';

test.each([0, 20])('ids that are written alike are one id, in a list with %i more', (length) => {
  const more = Array.from({ length }, (_, at) => `id${at}`);
  expect(distinctIds([7, 8, 7n, '8', new Date(0), new Date(0), ...more])).toHaveLength(3 + length);
  expect(distinctIds([7, 8, ...more])).toEqual([7, 8, ...more]);
  expect(without([7, 8, null, 9, new Date(0)], ['7', 9n, new Date(0), ...more])).toEqual([8]);
});
