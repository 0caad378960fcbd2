import { isPlainObject, isScalar, rejectRow } from '@rowpipe/core';
import { parseJson, plainForm, stringifyJson } from '@rowpipe/text/json';

const DEEPEST = 256;

/**
 * A value made only of rowpipe's own scalars, arrays and plain objects, or else its row's rejection. Objects of other
 * classes become what JSON savers write for them.
 */
export function plainValue(value: unknown, field: string, depth = 0): unknown {
  if (typeof value === 'string') {
    if (value.isWellFormed()) return value;
    throw rejectRow('has half of a surrogate pair, which UTF-8 cannot hold', {
      field,
      value,
      reasonCode: 'UNSUPPORTED_CHARACTER',
    });
  }
  if (typeof value === 'function' || typeof value === 'symbol' || depth > DEEPEST) {
    const reason = depth > DEEPEST ? 'holds itself, or nests too deeply' : `a ${typeof value} cannot be written`;
    throw rejectRow(reason, { field, reasonCode: depth > DEEPEST ? 'TOO_DEEP' : 'UNSUPPORTED_VALUE' });
  }
  if (typeof value !== 'object' || value === null) return value;
  const inner = (item: unknown): unknown => plainValue(item, field, depth + 1);
  if (Array.isArray(value)) return Array.from(value, inner);
  if (isPlainObject(value))
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [inner(name), inner(item)]));
  if (value instanceof Date && Number.isNaN(value.getTime())) {
    throw rejectRow('is not a date', { field, value, reasonCode: 'NOT_A_DATE' });
  }
  if ('_bsontype' in value) return inner(plainForm(value) ?? String(value));
  return isScalar(value) ? value : inner(parseJson(stringifyJson(value)));
}
