import { type ColumnType, isScalar, JsonScalar, problemsOf, toText } from '@rowpipe/core';
import { plainForm, stringifyJson } from '@rowpipe/core/json';
import { readBoolean } from '@rowpipe/core/spelling';
import { type Fit, Misfit, thenFit, trimming } from './fit.ts';
import { fitDecimal, fitFloat, fitInteger } from './fit-number.ts';
import { fitDate, fitDatetime, fitInstant, fitTime, type ZoneRules } from './fit-time.ts';

const BROKEN_TEXT = new Misfit('has half of a Unicode character');
const UUID = /^\{?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})\}?$/i;

function jsonOf(value: unknown): string | Misfit {
  try {
    return stringifyJson(value);
  } catch (error) {
    if (!problemsOf(error)) throw error;
    return new Misfit('cannot be written as JSON');
  }
}

/** MongoDB's own values as the nearest ordinary ones. */
const plain = (value: unknown): unknown =>
  typeof value === 'object' && value !== null && '_bsontype' in value ? plainForm(value) : value;

function textOf(given: unknown): string | Misfit {
  const value = plain(given);
  if (typeof value === 'function' || typeof value === 'symbol') return new Misfit(`is a ${typeof value}`);
  if (value instanceof Date && Number.isNaN(value.getTime())) return new Misfit('is not a date');
  return isScalar(value) ? toText(value) : jsonOf(value);
}

function countCharacters(text: string): number {
  let count = 0;
  for (const _character of text) count++;
  return count;
}

/** A list or an object becomes its JSON. */
export function fitText(length = Number.POSITIVE_INFINITY, maxBytes = Number.POSITIVE_INFINITY): Fit {
  const surelyFits = Math.min(length, maxBytes / 3);
  return (value) => {
    const text = typeof value === 'string' ? value : textOf(value);
    if (typeof text !== 'string') return text;
    if (!text.isWellFormed()) return BROKEN_TEXT;
    if (text.length <= surelyFits) return text;
    if (text.length > length && countCharacters(text) > length)
      return new Misfit(`is longer than ${length} characters`);
    return Buffer.byteLength(text) > maxBytes ? new Misfit(`is longer than ${maxBytes} bytes`) : text;
  };
}

/** Cells are `'1'` and `'0'`, which every engine takes. */
const fitBoolean = trimming((value) => {
  const truth = typeof value === 'boolean' ? value : isScalar(value) ? readBoolean(toText(value)) : undefined;
  return truth === undefined ? new Misfit('is not true or false') : truth ? '1' : '0';
});

/** Text is taken to be JSON already. */
const fitJson: Fit = (value) => {
  if (value instanceof JsonScalar) return String(value);
  if (typeof value !== 'string') return jsonOf(value);
  if (value.trim() === '') return null;
  try {
    JSON.parse(value);
    return value.isWellFormed() ? value : BROKEN_TEXT;
  } catch {
    return new Misfit('is not JSON');
  }
};

const fitUuid = trimming((value) => {
  const match = isScalar(value) ? UUID.exec(toText(value)) : null;
  return match ? match.slice(1).join('-').toLowerCase() : new Misfit('is not a UUID');
});

function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (typeof value !== 'string' || !value.isWellFormed()) return undefined;
  const hex = value.startsWith('\\x') && value.length % 2 === 0 && !/[^\da-f]/i.test(value.slice(2));
  return hex ? Buffer.from(value.slice(2), 'hex') : Buffer.from(value);
}

/** Text is `\x` and hex digits, or else stands for its UTF-8 bytes. */
function fitBinary(length = Number.POSITIVE_INFINITY): Fit {
  return (value) => {
    if (value === '') return null;
    const bytes = bytesOf(plain(value));
    if (!bytes) return new Misfit('is not binary data');
    return bytes.length > length ? new Misfit(`is longer than ${length} bytes`) : bytes;
  };
}

function fitEnum(values: readonly string[]): Fit {
  const misfit = new Misfit(`is not one of ${values.slice(0, 20).join(', ')}${values.length > 20 ? ', …' : ''}`);
  const allowed = new Set(values);
  return thenFit(fitText(), (text) => (allowed.has(text) ? text : text === '' ? null : misfit));
}

/** The checks that hold on every engine. A dialect adds its own on top. */
export function fitType(type: ColumnType, zones: ZoneRules): Fit {
  switch (type.kind) {
    case 'text':
      return fitText(type.length);
    case 'integer':
      return fitInteger(type.bits, type.unsigned);
    case 'decimal':
      return fitDecimal(type.precision, type.scale, type.unsigned);
    case 'float':
      return fitFloat(type.bits, true);
    case 'boolean':
      return fitBoolean;
    case 'date':
      return fitDate;
    case 'time':
      return fitTime(type.precision);
    case 'datetime':
      return fitDatetime(type.precision, zones);
    case 'instant':
      return fitInstant(type.precision, zones);
    case 'json':
    case 'array':
      return fitJson;
    case 'uuid':
      return fitUuid;
    case 'binary':
      return fitBinary(type.length);
    case 'enum':
      return fitEnum(type.values);
    case 'other':
      return thenFit(fitText(), (text) => text || null);
  }
}
