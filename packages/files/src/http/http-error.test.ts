import { expect, it } from 'vitest';
import { retryAfterMs } from './http-error.ts';

it.each([
  ['7', 7000],
  ['Sun, 06 Nov 1994 08:49:37 GMT', 7000],
  ['Sunday, 06-Nov-94 08:49:37 GMT', 7000],
  ['Sun Nov  6 08:49:37 1994', 7000],
  ['Sun, 06 Nov 1994 08:00:00 GMT', 0],
  ['-1', undefined],
  ['soon', undefined],
])("reads Retry-After: %s on the server's clock", (header, wait) => {
  expect(retryAfterMs(header, 'Sun, 06 Nov 1994 08:49:30 GMT')).toBe(wait);
});
