import { Decimal, JsonScalar, narrowInteger, withJsonSource } from '@rowpipe/core';
import { hasUnusualNumber, parseJson, stringifyJson } from '@rowpipe/text/json';
import { plainInteger } from './plain-text.ts';
import { momentOf, utcClock, withFraction } from './time-coercers.ts';

/** Turns what a driver gives for a column, null aside, into a row value. */
export type Decoder = (raw: never) => unknown;

export const decodeInteger = (raw: string | number): number | bigint =>
  typeof raw === 'number' ? raw : (plainInteger(raw) ?? (raw.length < 16 ? Number(raw) : narrowInteger(BigInt(raw))));

/** NaN and the infinities become numbers. */
export const decodeDecimal = (raw: string): Decimal | number =>
  raw.charCodeAt(raw.length - 1) > 57 ? Number(raw) : new Decimal(raw);

function decodeJsonKeeping(raw: string, keeps: (value: unknown) => boolean): unknown {
  const value = parseJson(raw);
  if (value === null || typeof value === 'string') return new JsonScalar(value);
  if (typeof value === 'number') return hasUnusualNumber(raw) ? new Decimal(raw.trim()) : value;
  return typeof value === 'object' && !(value instanceof Decimal) && keeps(value) ? withJsonSource(value, raw) : value;
}

/** A value with a number such as `1.50` remembers its text. */
export const decodeJson = (raw: string): unknown => decodeJsonKeeping(raw, () => hasUnusualNumber(raw));

/** For a column that stores JSON as it was written: a value also remembers its spaces and repeated keys. */
export const decodeJsonText = (raw: string): unknown =>
  decodeJsonKeeping(raw, (value) => stringifyJson(value, { lenient: true }) !== raw);

/** What is no ordinary datetime, such as `infinity`, stays as it is. */
export function decodeDatetime(raw: string): unknown {
  const moment = momentOf(raw);
  return moment ? withFraction(moment.clock, moment.fraction) : raw;
}

export function decodeInstant(raw: string): unknown {
  const moment = momentOf(raw);
  return moment ? `${withFraction(utcClock(moment), moment.fraction)}Z` : raw;
}
