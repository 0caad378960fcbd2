import { brand } from './brand.ts';

/** A number as JSON writes it. */
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/**
 * An exact decimal number, kept as its digits: a DECIMAL column's value, or a JSON number that a JavaScript
 * number would round. It does no arithmetic; hand `text` to a decimal library for that.
 */
export class Decimal {
  readonly text: string;

  constructor(text: string) {
    if (!JSON_NUMBER.test(text)) throw new RangeError(`${JSON.stringify(text)} is not a decimal number`);
    this.text = text;
  }

  toString(): string {
    return this.text;
  }

  /** Text, since `JSON.stringify` cannot write an exact number. rowpipe's own savers write a number. */
  toJSON(): string {
    return this.text;
  }
}
brand(Decimal, 'Decimal');

const ANY_NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,4}))?$/;

/** A number without exponent, plus sign or leading zeros, its trailing zeros kept: `+1.50e1` gives `15.0`. */
export function plainDecimal(text: string): string | undefined {
  const match = ANY_NUMBER.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const digits = whole + fraction;
  if (digits === '') return undefined;
  const point = whole.length + Number(exponent);
  const before = (point <= 0 ? '0' : digits.slice(0, point).padEnd(point, '0')).replace(/^0+(?=\d)/, '');
  const after = point < 0 ? '0'.repeat(-point) + digits : digits.slice(point);
  return `${sign === '-' && /[1-9]/.test(digits) ? '-' : ''}${before}${after && `.${after}`}`;
}

/** Drops the trailing zeros of a plain decimal, so that equal numbers are equal texts. */
export function trimDecimal(plain: string): string {
  if (!plain.includes('.')) return plain;
  let end = plain.length;
  while (plain[end - 1] === '0') end--;
  return plain.slice(0, plain[end - 1] === '.' ? end - 1 : end);
}

/** Whether a JavaScript number gives back every digit of this number. */
export function fitsDouble(text: string): boolean {
  if (text.length <= 15 && !/[eE]/.test(text)) return true;
  const exact = plainDecimal(text);
  const rounded = plainDecimal(String(Number(text)));
  return exact !== undefined && rounded !== undefined && trimDecimal(exact) === trimDecimal(rounded);
}

/** A JSON number as a number where that loses nothing, or else as a bigint or a `Decimal`. */
export function exactNumber(text: string): number | bigint | Decimal {
  if (text.length > 15 && /^-?\d+$/.test(text)) return narrowInteger(BigInt(text));
  return fitsDouble(text) ? Number(text) : new Decimal(text);
}

/** A decimal as JSON data, for `facts`: a number, or text if a number would round it. */
export function numberFact(plain: string): number | string {
  const number = exactNumber(plain);
  return typeof number === 'number' ? number : plain;
}

/** A number where that is exact. */
export function narrowInteger(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

const ZERO = 48;
const MINUS = 45;
const POINT = 46;

function pointOf(plain: string): number {
  let at = 0;
  while (at < plain.length && plain.charCodeAt(at) !== POINT) at++;
  return at;
}

/** The digit at a position, with the number's sign. Outside the digits it is 0. */
function signedDigit(plain: string, at: number): number {
  const digit = at < 0 || at >= plain.length ? 0 : Math.max(0, plain.charCodeAt(at) - ZERO);
  return plain.charCodeAt(0) === MINUS ? 0 - digit : digit;
}

/** Orders two plain decimals exactly: -1, 0 or 1. It lines them up at their points, and finds the first difference. */
export function compareDecimals(a: string, b: string): number {
  const pointA = pointOf(a);
  const pointB = pointOf(b);
  const end = Math.max(a.length - pointA, b.length - pointB);
  for (let place = -Math.max(pointA, pointB); place < end; place++) {
    const difference = signedDigit(a, pointA + place) - signedDigit(b, pointB + place);
    if (difference !== 0) return difference < 0 ? -1 : 1;
  }
  return 0;
}

/** The shortest number that is stored as this 32-bit float: 0.1, and not 0.10000000149011612. */
export function shortestFloat(float: number): number {
  for (let digits = 6; digits <= 9 && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}
