import type { Decimal128 } from 'mongodb';
import type { Driver } from '../connection/driver.ts';

export const isLong = (value: bigint): boolean => BigInt.asIntN(64, value) === value;

const DECIMAL_DIGITS = 34;
const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,5}))?$/i;

/** Nothing if a Decimal128, with its 34 digits, would round the number. */
export function exactDecimal(text: string, driver: Driver): Decimal128 | undefined {
  if (/^(NaN|-?Infinity)$/.test(text)) return driver.Decimal128.fromString(text);
  // The driver's parser takes a bare sign for zero, and miscounts zeros around the point, so it gets a plain form.
  const match = NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const digits = (whole + fraction).replace(/^0+(?=\d)/, '');
  const excess = digits.slice(DECIMAL_DIGITS);
  if (/[1-9]/.test(excess)) return undefined;
  const power = Number(exponent) - fraction.length + excess.length;
  try {
    return driver.Decimal128.fromString(`${sign}${digits.slice(0, DECIMAL_DIGITS)}E${power}`);
  } catch {
    return undefined;
  }
}

const ISO_TIME =
  /^((?:\d{4}|[+-]\d{6})-\d\d-(\d\d))(?:[T ](\d\d:\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/;

/** An ISO 8601 date or time as nanoseconds since 1970. One without a zone is taken as UTC, whatever `TZ` is. */
export function nanosecondsOf(text: string): bigint | undefined {
  const match = ISO_TIME.exec(text);
  if (!match) return undefined;
  const [, date, day, time = '00:00', seconds = '00', fraction = '', hours = '+00', minutes = '00'] = match;
  // Date.parse takes 30 February for 2 March.
  if (new Date(`${date}T00:00Z`).getUTCDate() !== Number(day)) return undefined;
  const whole = Date.parse(`${date}T${time}:${seconds}${hours}:${minutes}`);
  return Number.isNaN(whole) ? undefined : BigInt(whole) * 1_000_000n + BigInt(fraction.padEnd(9, '0'));
}

/** Nothing if the text is no ISO 8601 time, or is finer than the milliseconds of a BSON date. */
export function exactDate(text: string): Date | undefined {
  const time = nanosecondsOf(text);
  return time === undefined || time % 1_000_000n !== 0n ? undefined : new Date(Number(time / 1_000_000n));
}
