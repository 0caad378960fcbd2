import { type Facts, getField, isScalar, type Row, rejectRow, toText } from '@rowpipe/core';
import { type Coercer, CoercionError, coercerFor, floatCoercer } from '@rowpipe/databases/coercion';
import { stringifyJson } from '@rowpipe/text/json';
import type { ParquetType } from './parquet-type.ts';

/** Turns a value that is not null into what Parquet stores, or throws its row's rejection. */
export type Encode = (value: unknown) => unknown;
type Fail = (value: unknown, reason: string, reasonCode: string, facts?: Facts) => never;

const DAY = 86_400_000;
const MOMENT =
  /^(?:(\d{4}-\d\d-\d\d)(?:[T ](?=\d)|$))?(?:(\d\d):([0-5]\d)(?::([0-5]\d)(?:\.(\d+))?)?(Z|[+-]\d\d(?::?\d\d)?)?)?$/;

/** A plain decimal as a whole count of its last decimal place. */
function unscaled(plain: string, scale: number): bigint {
  const [whole, fraction = ''] = plain.split('.');
  return BigInt(whole + fraction.padEnd(scale, '0'));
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
  return BigInt.asIntN(64, units) === units ? units : fail(value, 'is out of range', 'OUT_OF_RANGE');
}

export const orNull = (encode: Encode, value: unknown): unknown =>
  value === null || value === undefined ? null : encode(value);

/** The encoder of a column, which is named `field` in its rejects. */
export function valueEncoder(type: ParquetType, field: string): Encode {
  const fail: Fail = (value, reason, reasonCode, facts) => {
    throw rejectRow(reason, { field, value, reasonCode, facts });
  };
  /** Checks a value as a table's column of this type would, and then gives its cell the form that Parquet stores. */
  const coerced =
    (coerce: Coercer, store: (cell: string | number) => unknown): Encode =>
    (value) => {
      const cell = coerce(value);
      if (cell instanceof CoercionError) return fail(value, cell.reason, cell.reasonCode, cell.facts);
      return cell === null ? null : store(cell as string | number);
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
      return coerced(coercerFor(type, {}), String);
    case 'float':
      return coerced(floatCoercer(type.bits, false), type.bits === 32 ? (cell) => Math.fround(cell as number) : Number);
    case 'integer':
      return coerced(coercerFor(type, {}), type.bits === 64 ? BigInt : Number);
    case 'decimal':
      return coerced(coercerFor(type, {}), (cell) => unscaled(cell as string, type.scale));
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
