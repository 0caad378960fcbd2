import {
  type Column,
  type ColumnType,
  Decimal,
  isPlainObject,
  JsonScalar,
  plainDecimal,
  type Row,
  toText,
  trimDecimal,
} from '@rowpipe/core';
import { parseJson } from '@rowpipe/text/json';
import { momentOf, utcClock } from '../coercion/index.ts';

type Formatter = (value: unknown) => string;

function numberText(value: unknown): string {
  if (Number.isSafeInteger(value)) return String(value);
  if (typeof value === 'boolean') return value ? '1' : '0';
  const text = anyText(value);
  const plain = plainDecimal(text);
  return plain === undefined ? text : trimDecimal(plain);
}

function jsonText(value: unknown): string {
  if (value instanceof JsonScalar) return String(value);
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'boolean') return String(value);
  if (Array.isArray(value)) return `[${value.map(jsonText).join(',')}]`;
  if (isPlainObject(value)) {
    const names = Object.keys(value).sort();
    return `{${names.map((name) => `${JSON.stringify(name)}:${jsonText(value[name])}`).join(',')}}`;
  }
  const numeric = typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal;
  return numeric ? numberText(value) : JSON.stringify(toText(value));
}

function anyText(value: unknown): string {
  if (typeof value === 'string') return value;
  return Array.isArray(value) || isPlainObject(value) ? jsonText(value) : toText(value);
}

/** A bare string is JSON that a text column holds; a JSON column's own strings are `JsonScalar`s. */
function documentText(value: unknown): string {
  if (typeof value !== 'string') return jsonText(value);
  try {
    return jsonText(parseJson(value));
  } catch {
    return value;
  }
}

const withoutTrailingZeros = (time: string): string => (/\.\d+$/.test(time) ? trimDecimal(time) : time);

/** In UTC, where a time without a zone is taken to be, as the savers take it. */
function momentText(value: unknown): string {
  const moment = momentOf(value);
  if (!moment) return anyText(value);
  return trimDecimal(`${utcClock(moment)}.${moment.fraction}`).replace(/T00:00:00$/, '');
}

const FORMATTERS: Partial<Record<ColumnType['kind'], Formatter>> = {
  integer: numberText,
  decimal: numberText,
  float: numberText,
  boolean: (value) => numberText(value === 'true' || value === 'false' ? value === 'true' : value),
  date: momentText,
  datetime: momentText,
  instant: momentText,
  time: (value) => withoutTrailingZeros(anyText(value)).replace(/^\d\d:\d\d$/, '$&:00'),
  uuid: (value) => anyText(value).toLowerCase(),
  json: documentText,
  array: documentText,
};

/** Makes the function that writes a value of this type, other than null, in its canonical form. */
export const canonicalValue = (type: ColumnType | undefined): Formatter => (type && FORMATTERS[type.kind]) ?? anyText;

/**
 * Makes the function that writes these columns of a row as one text, which is the same for equal values
 * whichever engine, and whichever type of column, they were read from. It is part of mirroring's protocol.
 */
export function canonicalText(columns: readonly Column[]): (row: Row) => string {
  const formatters = columns.map(({ type }) => canonicalValue(type));
  return (row) =>
    JSON.stringify(
      columns.map(({ name }, at) => {
        const value = row[name];
        return value === null || value === undefined ? null : formatters[at](value);
      }),
    );
}
