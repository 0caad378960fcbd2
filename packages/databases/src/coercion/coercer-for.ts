import { type ColumnType, isScalar, JsonScalar, problemsOrThrow, toText } from '@rowpipe/core';
import { plainForm, stringifyJson, unchangedSource } from '@rowpipe/text/json';
import { readBoolean } from '@rowpipe/text/values';
import { type Coercer, CoercionError, thenCoerce, trimming } from './coercer.ts';
import { decimalCoercer, floatCoercer, integerCoercer } from './number-coercers.ts';
import { coerceDate, datetimeCoercer, instantCoercer, timeCoercer, type ZoneRules } from './time-coercers.ts';

const BROKEN_TEXT = new CoercionError('has half of a Unicode character', 'UNSUPPORTED_CHARACTER');
const UUID = /^\{?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})\}?$/i;

function jsonOf(value: unknown): string | CoercionError {
  try {
    return stringifyJson(value);
  } catch (error) {
    const [problem] = problemsOrThrow(error);
    return new CoercionError('cannot be written as JSON', problem.reasonCode ?? 'UNSUPPORTED_VALUE', problem.facts);
  }
}

/** MongoDB's own values as the nearest ordinary ones. */
const plain = (value: unknown): unknown =>
  typeof value === 'object' && value !== null && '_bsontype' in value ? plainForm(value) : value;

function textOf(given: unknown): string | CoercionError {
  const value = plain(given);
  if (typeof value === 'function' || typeof value === 'symbol')
    return new CoercionError(`is a ${typeof value}`, 'UNSUPPORTED_VALUE', { type: typeof value });
  if (value instanceof Date && Number.isNaN(value.getTime())) return new CoercionError('is not a date', 'NOT_A_DATE');
  return isScalar(value) ? toText(value) : jsonOf(value);
}

/** A text's length as databases count it: an emoji is one character, where `length` says two. */
export function countCharacters(text: string): number {
  let count = 0;
  for (const _character of text) count++;
  return count;
}

/** A list or an object becomes its JSON. */
export function textCoercer(length = Number.POSITIVE_INFINITY, maxBytes = Number.POSITIVE_INFINITY): Coercer {
  const surelyFits = Math.min(length, maxBytes / 3);
  return (value) => {
    const text = typeof value === 'string' ? value : textOf(value);
    if (typeof text !== 'string') return text;
    if (!text.isWellFormed()) return BROKEN_TEXT;
    if (text.length <= surelyFits) return text;
    if (text.length > length && countCharacters(text) > length)
      return new CoercionError(`is longer than ${length} characters`, 'TOO_LONG', { max: length, unit: 'characters' });
    return Buffer.byteLength(text) > maxBytes
      ? new CoercionError(`is longer than ${maxBytes} bytes`, 'TOO_LONG', { max: maxBytes, unit: 'bytes' })
      : text;
  };
}

/** Cells are `'1'` and `'0'`, which every engine takes. */
const coerceBoolean = trimming((value) => {
  const truth = typeof value === 'boolean' ? value : isScalar(value) ? readBoolean(toText(value)) : undefined;
  return truth === undefined ? new CoercionError('is not true or false', 'NOT_A_BOOLEAN') : truth ? '1' : '0';
});

/** Text is taken to be JSON already. */
const coerceJson: Coercer = (value) => {
  if (value instanceof JsonScalar) return String(value);
  if (typeof value !== 'string') return unchangedSource(Object(value)) ?? jsonOf(value);
  if (value.trim() === '') return null;
  try {
    JSON.parse(value);
    return value.isWellFormed() ? value : BROKEN_TEXT;
  } catch {
    return new CoercionError('is not JSON', 'NOT_JSON');
  }
};

const coerceUuid = trimming((value) => {
  const match = isScalar(value) ? UUID.exec(toText(value)) : null;
  return match ? match.slice(1).join('-').toLowerCase() : new CoercionError('is not a UUID', 'NOT_A_UUID');
});

function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (typeof value !== 'string' || !value.isWellFormed()) return undefined;
  const hex = value.startsWith('\\x') && value.length % 2 === 0 && !/[^\da-f]/i.test(value.slice(2));
  return hex ? Buffer.from(value.slice(2), 'hex') : Buffer.from(value);
}

/** Text is `\x` and hex digits, or else stands for its UTF-8 bytes. */
function binaryCoercer(length = Number.POSITIVE_INFINITY): Coercer {
  return (value) => {
    if (value === '') return null;
    const bytes = bytesOf(plain(value));
    if (!bytes) return new CoercionError('is not binary data', 'NOT_BINARY');
    return bytes.length > length
      ? new CoercionError(`is longer than ${length} bytes`, 'TOO_LONG', { max: length, unit: 'bytes' })
      : bytes;
  };
}

function enumCoercer(values: readonly string[]): Coercer {
  const invalid = new CoercionError(
    `is not one of ${values.slice(0, 20).join(', ')}${values.length > 20 ? ', …' : ''}`,
    'NOT_ALLOWED',
    { allowed: values },
  );
  const allowed = new Set(values);
  return thenCoerce(textCoercer(), (text) => (allowed.has(text) ? text : text === '' ? null : invalid));
}

/** The checks that hold on every engine. A dialect adds its own on top. */
export function coercerFor(type: ColumnType, zones: ZoneRules): Coercer {
  switch (type.kind) {
    case 'text':
      return textCoercer(type.length);
    case 'integer':
      return integerCoercer(type);
    case 'decimal':
      return decimalCoercer(type);
    case 'float':
      return floatCoercer(type.bits, true);
    case 'boolean':
      return coerceBoolean;
    case 'date':
      return coerceDate;
    case 'time':
      return timeCoercer(type.precision);
    case 'datetime':
      return datetimeCoercer(type.precision, zones);
    case 'instant':
      return instantCoercer(type.precision, zones);
    case 'json':
    case 'array':
      return coerceJson;
    case 'uuid':
      return coerceUuid;
    case 'binary':
      return binaryCoercer(type.length);
    case 'enum':
      return enumCoercer(type.values);
    case 'other':
      return thenCoerce(textCoercer(), (text) => text || null);
  }
}
