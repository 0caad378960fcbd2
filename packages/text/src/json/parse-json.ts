import { parseExactly } from './parse-exactly.ts';

/** Finds every number that a double might round, and now and then a look-alike inside a string. */
const LONG_NUMBER = /(?:^|[:,[])\s*-?\d(?:[\d.]{15}|[\d.]{0,14}[eE])/;

/**
 * `JSON.parse`, except that a number which a double would round becomes a bigint or a `Decimal`.
 * Throws a `SyntaxError` for text that is not JSON.
 */
export function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  return LONG_NUMBER.test(text) ? parseExactly(text) : value;
}
