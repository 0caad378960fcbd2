// These scans run for every cell of a load, where they beat the equivalent regular expressions about twofold.
import { codeAt } from '@rowpipe/core';

const ZERO = 48;
const NINE = 57;
const MINUS = 45;
const POINT = 46;

/** The number of digits of an integer written plainly, as `-12` but not `+12` or `012`; otherwise 0. */
export function plainIntegerDigits(text: string): number {
  const start = codeAt(text, 0) === MINUS ? 1 : 0;
  for (let at = start; at < text.length; at++) {
    const code = codeAt(text, at);
    if (code < ZERO || code > NINE) return 0;
  }
  return text.length > 1 && codeAt(text, start) === ZERO ? 0 : text.length - start;
}

/** The value of such an integer, if it has at most 15 characters, which a number always holds. */
export function plainInteger(text: string): number | undefined {
  const { length } = text;
  const start = length > 1 && codeAt(text, 0) === MINUS ? 1 : 0;
  if (length === 0 || length > 15 || (length > 1 && codeAt(text, start) === ZERO)) return undefined;
  const number = digitsAt(text, start, length);
  return number < 0 ? undefined : start > 0 ? -number : number;
}

/** The digits after the point of a plain decimal that has at most `wholeDigits` before it; otherwise -1. */
export function plainDecimalScale(text: string, wholeDigits: number): number {
  const start = codeAt(text, 0) === MINUS ? 1 : 0;
  let point = text.length;
  for (let at = start; at < text.length; at++) {
    const code = codeAt(text, at);
    if (code >= ZERO && code <= NINE) continue;
    if (code !== POINT || point < text.length || at === text.length - 1) return -1;
    point = at;
  }
  const whole = point - start;
  if (whole === 0 || whole > wholeDigits || (whole > 1 && codeAt(text, start) === ZERO)) return -1;
  return point === text.length ? 0 : text.length - point - 1;
}

function digitsAt(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) {
    const digit = codeAt(text, at) - ZERO;
    if (!(digit >= 0 && digit <= 9)) return -1;
    number = number * 10 + digit;
  }
  return number;
}

/** Two digits as a number; 10,000 if they are not digits. */
export function twoDigits(text: string, at: number): number {
  const tens = codeAt(text, at) - ZERO;
  const ones = codeAt(text, at + 1) - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : 10_000;
}

const MONTH_DAYS = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

/** The real calendar day that a text starts with, written `YYYY-MM-DD`, as the number YYYYMMDD; otherwise 0. */
export function isoDayOf(text: string): number {
  if (text.length < 10 || codeAt(text, 4) !== MINUS || codeAt(text, 7) !== MINUS) return 0;
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1) return 0;
  const real =
    day <= MONTH_DAYS[month] || (month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0));
  return real ? year * 10_000 + month * 100 + day : 0;
}

export const startsWithIsoDate = (text: string): boolean => isoDayOf(text) > 0;
