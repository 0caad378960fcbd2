import { Decimal, JsonScalar, narrowInteger } from '@rowpipe/core';
import { parseJson } from '@rowpipe/text/json';
import { momentOf, utcClock, withFraction } from './time-coercers.ts';

/** Turns what a driver gives for a column, null aside, into a row value. */
export type Decoder = (raw: never) => unknown;

export const decodeInteger = (raw: string | number): number | bigint =>
  typeof raw === 'number' || raw.length < 16 ? Number(raw) : narrowInteger(BigInt(raw));

/** NaN and the infinities become numbers. */
export const decodeDecimal = (raw: string): Decimal | number =>
  raw.charCodeAt(raw.length - 1) > 57 ? Number(raw) : new Decimal(raw);

export function decodeJson(raw: string): unknown {
  const value = parseJson(raw);
  return value === null || typeof value === 'string' ? new JsonScalar(value) : value;
}

/** What is no ordinary datetime, such as `infinity`, stays as it is. */
export function decodeDatetime(raw: string): unknown {
  const moment = momentOf(raw);
  return moment ? withFraction(moment.clock, moment.fraction) : raw;
}

export function decodeInstant(raw: string): unknown {
  const moment = momentOf(raw);
  return moment ? `${withFraction(utcClock(moment), moment.fraction)}Z` : raw;
}
