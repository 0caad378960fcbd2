import { isUtf8 } from 'node:buffer';
import { type ColumnType, Decimal, JsonScalar, narrowInteger, shortestFloat, toText } from '@rowpipe/core';
import { parseJson } from '@rowpipe/text/json';
import type { SchemaElement } from 'hyparquet';
import { clockText, dayText, intervalText, timestampText } from './moment-text.ts';

/** A stored value that is not what its column's type says. Its row is rejected. */
export class BadValue {
  readonly text: string;
  readonly reason: string;
  readonly reasonCode: string;

  constructor(stored: unknown, reason: string, reasonCode: string) {
    this.text = toText(stored);
    this.reason = reason;
    this.reasonCode = reasonCode;
  }
}

/** What a column of scalars holds, and how one of its stored values becomes a row's. */
export interface LeafType {
  readonly type: ColumnType | undefined;
  /** Without it, the stored value is the row's. */
  convert?(stored: never): unknown;
  /** Each row gets an object of its own, which a later step may change. */
  readonly mutable?: boolean;
}

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const JULIAN_DAY_OF_1970 = 2_440_588n;
const NANOS_A_DAY = 86_400_000_000_000n;
const MOST_SCALE = 1000;

const view = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
const notADate = (stored: unknown): BadValue => new BadValue(stored, 'is outside the years 0 to 9999', 'NOT_A_DATE');

function textOf(bytes: Uint8Array): string | BadValue {
  const text = view(bytes).toString();
  return text.includes('\ufffd') && !isUtf8(bytes) ? new BadValue(bytes, 'is not valid UTF-8', 'MALFORMED_CELL') : text;
}

function jsonOf(bytes: Uint8Array): unknown {
  const text = textOf(bytes);
  if (typeof text !== 'string') return text;
  try {
    const value = parseJson(text);
    return value === null || typeof value === 'string' ? new JsonScalar(value) : value;
  } catch {
    return new BadValue(text, 'is not JSON', 'NOT_JSON');
  }
}

function decimalOf(stored: number | bigint | Uint8Array, scale: number): Decimal {
  const unscaled =
    typeof stored === 'object'
      ? BigInt.asIntN(stored.length * 8, BigInt(`0x0${view(stored).toString('hex')}`))
      : stored;
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, '0');
  const text = scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  return new Decimal(unscaled < 0 ? `-${text}` : text);
}

function halfFloat(bytes: Uint8Array): number {
  const bits = view(bytes).readUInt16LE();
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const special = fraction === 0 ? Number.POSITIVE_INFINITY : Number.NaN;
  const size = exponent === 31 ? special : exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

function integerType({ type: stored, logical_type: logical, converted_type: legacy }: SchemaElement): LeafType {
  const stated = logical?.type === 'INTEGER' ? logical : undefined;
  const unsigned = stated ? !stated.isSigned : legacy?.startsWith('UINT') === true;
  const bits = stated?.bitWidth ?? Number(/\d+$/.exec(legacy ?? stored ?? '')?.[0]);
  const type: ColumnType = unsigned ? { kind: 'integer', bits, unsigned } : { kind: 'integer', bits };
  if (stored === 'INT32') return { type, convert: unsigned ? (value: number) => value >>> 0 : undefined };
  return { type, convert: unsigned ? (value: bigint) => narrowInteger(BigInt.asUintN(64, value)) : narrowInteger };
}

function momentType({ type: stored, logical_type: logical, converted_type: legacy }: SchemaElement): LeafType {
  if (stored === 'INT96') {
    const text = timestampText(9, '');
    const nanos = (value: bigint): bigint =>
      ((value >> 64n) - JULIAN_DAY_OF_1970) * NANOS_A_DAY + BigInt.asIntN(64, value);
    return {
      type: { kind: 'datetime', precision: 9 },
      convert: (value: bigint) => text(nanos(value)) ?? notADate(value),
    };
  }
  const stated = logical?.type === 'TIME' || logical?.type === 'TIMESTAMP' ? logical : undefined;
  const precision = DIGITS[stated?.unit ?? (legacy?.endsWith('MILLIS') ? 'MILLIS' : 'MICROS')];
  if (!(stated?.type ?? legacy)?.startsWith('TIMESTAMP')) {
    const convert = (value: number | bigint): unknown =>
      value < 0 || value > 86_400 * 10 ** precision
        ? new BadValue(value, 'is no time of day', 'NOT_A_TIME')
        : clockText(Number(value), precision);
    return { type: { kind: 'time', precision }, convert };
  }
  const inUtc = stated?.isAdjustedToUTC ?? true;
  const text = timestampText(precision, inUtc ? 'Z' : '');
  return {
    type: { kind: inUtc ? 'instant' : 'datetime', precision },
    convert: (value: bigint) => text(value) ?? notADate(value),
  };
}

/** hyparquet's own conversions go through doubles and `Date`, which round, so it only hands over the stored values. */
export function leafType(element: SchemaElement): LeafType {
  const { type: stored, logical_type: logical, converted_type: legacy } = element;
  const meaning = logical?.type ?? legacy ?? '';
  if (stored === 'INT96' || meaning.startsWith('TIME')) return momentType(element);
  switch (meaning) {
    case 'STRING':
    case 'UTF8':
    case 'ENUM':
      return { type: { kind: 'text' }, convert: textOf };
    case 'JSON':
      return { type: { kind: 'json' }, convert: jsonOf, mutable: true };
    case 'DECIMAL': {
      const { precision, scale = 0 } = logical?.type === 'DECIMAL' ? logical : element;
      if (scale < 0 || scale > MOST_SCALE) throw new RangeError(`the column ${element.name} has a scale of ${scale}`);
      return { type: { kind: 'decimal', precision, scale }, convert: (value: bigint) => decimalOf(value, scale) };
    }
    case 'DATE':
      return { type: { kind: 'date' }, convert: (days: number) => dayText(days) ?? notADate(days) };
    case 'UUID': {
      const convert = (bytes: Uint8Array): string =>
        view(bytes)
          .toString('hex')
          .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
      return { type: { kind: 'uuid' }, convert };
    }
    case 'FLOAT16':
      return { type: { kind: 'float', bits: 32 }, convert: halfFloat };
    case 'INTERVAL':
      return { type: { kind: 'text' }, convert: (bytes: Uint8Array) => intervalText(view(bytes)) };
    case 'NULL':
      return { type: undefined };
  }
  if (stored === 'BOOLEAN') return { type: { kind: 'boolean' } };
  if (stored === 'INT32' || stored === 'INT64') return integerType(element);
  if (stored === 'FLOAT') return { type: { kind: 'float', bits: 32 }, convert: shortestFloat };
  if (stored === 'DOUBLE') return { type: { kind: 'float', bits: 64 } };
  return { type: { kind: 'binary' }, convert: (bytes: Uint8Array) => Buffer.from(bytes), mutable: true };
}
