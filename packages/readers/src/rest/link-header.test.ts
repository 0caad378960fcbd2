import { expect, it } from 'vitest';
import { nextInLinkHeader } from './link-header.ts';

it.each([
  ['</1>; rel="prev", </3>; rel="next"', '/3'],
  ['</a?ids=1,2;x>;REL=Next', '/a?ids=1,2;x'],
  ['</3>; rel="last next"', '/3'],
  ['</1>; title="a, </x>; rel=next"; rel=prev, </3>; rel=next', '/3'],
  ['</1>; rel="next-archive"', undefined],
  ['', undefined],
])('finds the next page in %s', (header, next) => {
  expect(nextInLinkHeader(header)).toBe(next);
});
