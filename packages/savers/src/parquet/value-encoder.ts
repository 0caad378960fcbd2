import { type Facts, getField, isScalar, plainDecimal, type Row, rejectRow, toText, trimDecimal } from '@rowpipe/core';
import { stringifyJson } from '@rowpipe/text/json';
import type { ParquetType } from './parquet-type.ts';

/** Turns a value that is not null into what Parquet stores, or throws its row's rejection. */
export type Encode = (value: unknown) => unknown;
type Fail = (value: unknown, reason: string, reasonCode: string, facts?: Facts) => never;

const DAY = 86_400_000;
const MOMENT =
  /^(?:(\d{4}-\d\d-\d\d)(?:[T ](?=\d)|$))?(?:(\d\d):([0-5]\d)(?::([0-5]\d)(?:\.(\d+))?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const NOT_FINITE = /^(?:NaN|-?Infinity)$/;

function plainNumber(value: unknown): string | undefined {
  return isScalar(value) && !(value instanceof Uint8Array) ? plainDecimal(String(value)) : undefined;
}

/** A number as a whole count of its last decimal place. */
function unscaled(value: unknown, scale: number, fail: Fail): bigint {
  if (scale === 0 && (typeof value === 'bigint' || Number.isSafeInteger(value))) return BigInt(value as number);
  const [whole, fraction = ''] = trimDecimal(
    plainNumber(value) ?? fail(value, 'is not a number', 'NOT_A_NUMBER'),
  ).split('.');
  if (fraction.length <= scale) return BigInt(whole + fraction.padEnd(scale, '0'));
  if (scale === 0) return fail(value, 'is not a whole number', 'NOT_AN_INTEGER');
  return fail(value, `has more than ${scale} decimals`, 'TOO_MANY_DECIMALS', { max: scale });
}

function within(number: bigint, min: bigint, max: bigint, value: unknown, fail: Fail): bigint {
  return number >= min && number <= max
    ? number
    : fail(value, "is outside the range of its column's type", 'OUT_OF_RANGE');
}

function floatOf(value: unknown, bits: number, fail: Fail): number {
  const text =
    typeof value === 'number' ? undefined : NOT_FINITE.test(String(value)) ? String(value) : plainNumber(value);
  const number = typeof value === 'number' ? value : Number(text ?? fail(value, 'is not a number', 'NOT_A_NUMBER'));
  if (!Number.isFinite(number) || (bits === 64 && text === undefined)) return number;
  const stored = bits === 32 ? Math.fround(number) : number;
  if (stored === value) return stored;
  // The stored float must give back the digits that were given.
  const exact = trimDecimal(text ?? plainNumber(number) ?? '');
  const digits = Math.min(100, exact.replace(/\D/g, '').replace(/^0+|0+$/g, '').length || 1);
  const kept = trimDecimal(plainDecimal(stored.toPrecision(digits)) ?? '') === exact;
  return kept ? stored : fail(value, `has more digits than a float of ${bits} bits holds`, 'TOO_MANY_DIGITS');
}

function daysOf(date: string | undefined): number | undefined {
  const time = Date.parse(date ?? '');
  // Date.parse takes 30 February for a day in March.
  return new Date(time).getUTCDate() === Number(date?.slice(8)) ? time / DAY : undefined;
}

function momentOf(value: unknown, { kind, digits }: Extract<ParquetType, { digits: number }>, fail: Fail): bigint {
  const [, date, hours, minutes = 0, seconds = 0, decimals = '', zone] = MOMENT.exec(toText(value)) ?? [];
  const clock = Number(hours ?? 0) * 3600 + Number(minutes) * 60 + Number(seconds);
  const fraction = decimals.replace(/0+$/, '');
  const days = kind === 'time' ? 0 : daysOf(date);
  if (kind === 'time' && (date || zone || !hours || clock >= 86_400)) fail(value, 'is not a time of day', 'NOT_A_TIME');
  if (days === undefined || clock >= 86_400 || (kind === 'instant') !== (zone !== undefined)) {
    fail(value, `is not a date and time ${kind === 'instant' ? 'with' : 'without'} a zone`, 'NOT_A_DATE');
  }
  if (fraction.length > digits) fail(value, `has more than ${digits} decimals`, 'TIME_TOO_PRECISE');
  const offset =
    zone && zone !== 'Z' ? Number(zone.slice(1, 3)) * 3600 + Number(zone.slice(3).replace(':', '')) * 60 : 0;
  const second = days * 86_400 + clock + (zone?.[0] === '-' ? offset : -offset);
  const units = BigInt(second) * BigInt(10 ** digits) + BigInt(fraction.padEnd(digits, '0'));
  return within(units, -(2n ** 63n), 2n ** 63n - 1n, value, fail);
}

export const orNull = (encode: Encode, value: unknown): unknown =>
  value === null || value === undefined ? null : encode(value);

/** The encoder of a column, which is named `field` in its rejects. */
export function valueEncoder(type: ParquetType, field: string): Encode {
  const fail: Fail = (value, reason, reasonCode, facts) => {
    throw rejectRow(reason, { field, value, reasonCode, facts });
  };
  switch (type.kind) {
    case 'text':
      return (value) => (isScalar(value) ? toText(value) : stringifyJson(value));
    case 'json':
      return (value) => stringifyJson(value);
    case 'boolean':
      return (value) => {
        if (value === 0 || value === 1) return value === 1;
        return typeof value === 'boolean' ? value : fail(value, 'is not a boolean', 'NOT_A_BOOLEAN');
      };
    case 'binary':
      return (value) => (value instanceof Uint8Array ? value : fail(value, 'is not binary', 'NOT_BINARY'));
    case 'uuid':
      return (value) =>
        UUID.test(String(value)) ? String(value).toLowerCase() : fail(value, 'is not a UUID', 'NOT_A_UUID');
    case 'float':
      return (value) => floatOf(value, type.bits, fail);
    case 'integer': {
      const limit = 2n ** BigInt(type.unsigned ? type.bits : type.bits - 1);
      const [min, max] = [type.unsigned ? 0n : -limit, limit - 1n];
      const integer = (value: unknown): bigint => within(unscaled(value, 0, fail), min, max, value, fail);
      return type.bits === 64 ? integer : (value) => Number(integer(value));
    }
    case 'decimal': {
      const max = 10n ** BigInt(type.precision) - 1n;
      return (value) => within(unscaled(value, type.scale, fail), -max, max, value, fail);
    }
    case 'date':
      return (value) => {
        const isDay = typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value);
        return (isDay ? daysOf(value) : undefined) ?? fail(value, 'is not a date', 'NOT_A_DATE');
      };
    case 'list': {
      const encode = valueEncoder(type.of, field);
      return (value) => {
        if (!Array.isArray(value)) return fail(value, 'is not a list', 'NOT_A_LIST');
        // PostgreSQL declares an array without saying how many dimensions it has.
        if (type.of.kind === 'text' && value.some(Array.isArray))
          fail(value, 'is a list of lists', 'UNSUPPORTED_VALUE');
        return Array.from(value, (item) => orNull(encode, item));
      };
    }
    case 'struct': {
      const members = type.fields.map(({ name, type }) => [name, valueEncoder(type, field)] as const);
      return (value) =>
        Object.fromEntries(members.map(([name, encode]) => [name, orNull(encode, getField(value as Row, name))]));
    }
    default:
      return (value) => momentOf(value, type, fail);
  }
}
