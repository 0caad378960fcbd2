import { Decimal } from './decimal.ts';
import { JsonScalar } from './json-scalar.ts';

/** Whether a value is one cell's worth, as opposed to a list or an object with fields of its own. */
export function isScalar(value: unknown): boolean {
  return (
    typeof value !== 'object' ||
    value === null ||
    value instanceof Decimal ||
    value instanceof Date ||
    value instanceof Uint8Array ||
    value instanceof JsonScalar ||
    '_bsontype' in value
  );
}

/**
 * A scalar other than null as every text format writes it. Binary is `\x` and hex digits, and a `Date` is
 * ISO 8601 in UTC; binary and time columns take both back.
 */
export function toText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
  if (value instanceof Uint8Array) {
    return `\\x${Buffer.from(value.buffer, value.byteOffset, value.length).toString('hex')}`;
  }
  return String(value);
}
