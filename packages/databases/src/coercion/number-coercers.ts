import { Decimal, fitsDouble, isScalar, numberFact, plainDecimal, toText, trimDecimal } from '@rowpipe/core';
import { isShortened, SHORTENED } from '@rowpipe/text/values';
import { type Coercer, CoercionError, trimming } from './coercer.ts';
import { plainDecimalScale, plainInteger } from './plain-text.ts';

const NOT_A_NUMBER = new CoercionError('is not a number', 'NOT_A_NUMBER');
const NOT_WHOLE = new CoercionError('is not a whole number', 'NOT_AN_INTEGER');
const MUST_BE_FINITE = new CoercionError('is out of range', 'NOT_FINITE');
const LOST_DIGITS = new CoercionError(SHORTENED.reason, SHORTENED.reasonCode);
const TOO_MANY_DIGITS = new CoercionError('has more digits than the column keeps', 'TOO_MANY_DIGITS');

/** Not a number and the infinities, as JavaScript and PostgreSQL write them. */
export const NOT_FINITE = /^(?:NaN|-?Infinity)$/;

function plainOf(value: unknown): string | undefined {
  if (typeof value === 'boolean') return value ? '1' : '0';
  const numeric =
    typeof value !== 'object' || value instanceof Decimal || (isScalar(value) && !(value instanceof Date));
  return numeric ? plainDecimal(toText(value)) : undefined;
}

interface IntegerSize {
  readonly bits: number;
  readonly unsigned?: boolean;
}

interface DecimalSize {
  readonly precision?: number;
  readonly scale?: number;
  readonly unsigned?: boolean;
}

export function integerRange({ bits, unsigned }: IntegerSize): [least: bigint, most: bigint] {
  const most = 2n ** BigInt(unsigned ? bits : bits - 1) - 1n;
  return [unsigned ? 0n : -most - 1n, most];
}

/** The quick check of an integer column: gives the number, if a value is one or plain digits, and in range. */
export function plainIntegerOf(size: IntegerSize): (value: unknown) => number | undefined {
  const [low, high] = integerRange(size).map(Number);
  return (value) => {
    const number =
      typeof value === 'string' ? plainInteger(value) : Number.isSafeInteger(value) ? (value as number) + 0 : undefined;
    return number !== undefined && number >= low && number <= high ? number : undefined;
  };
}

function digitsOf({ precision = Number.POSITIVE_INFINITY, scale }: DecimalSize): [whole: number, places: number] {
  const places = scale ?? (Number.isFinite(precision) ? 0 : Number.POSITIVE_INFINITY);
  return [Number.isFinite(precision) ? precision - places : precision, places];
}

/** The quick check of a decimal column: gives the scale of a plain decimal that it holds as written, or else -1. */
export function plainScaleOf(size: DecimalSize): (text: string) => number {
  const [wholeDigits, places] = digitsOf(size);
  const { unsigned } = size;
  return (text) => {
    const scale = plainDecimalScale(text, wholeDigits);
    return scale <= places && !unsigned ? scale : -1;
  };
}

/** Cells are plain digits, or numbers. */
export function integerCoercer(size: IntegerSize): Coercer {
  const [least, most] = integerRange(size);
  const integerOf = plainIntegerOf(size);
  const outOfRange = new CoercionError('is out of range', 'OUT_OF_RANGE', {
    min: numberFact(String(least)),
    max: numberFact(String(most)),
  });
  const slow = trimming((value) => {
    if (typeof value === 'string' && isShortened(value)) return LOST_DIGITS;
    const plain = plainOf(value);
    if (plain === undefined) return NOT_A_NUMBER;
    const whole = trimDecimal(plain);
    if (whole.includes('.')) return NOT_WHOLE;
    if (typeof value === 'number' && !Number.isSafeInteger(value))
      return new CoercionError('is too large to be exact; use a bigint', 'TOO_MANY_DIGITS');
    return BigInt(whole) < least || BigInt(whole) > most ? outOfRange : whole;
  });
  return (value) => {
    const number = integerOf(value);
    return number === undefined ? slow(value) : typeof value === 'string' ? value : number;
  };
}

/** Cells are plain decimals. */
export function decimalCoercer(size: DecimalSize): Coercer {
  const [wholeDigits, places] = digitsOf(size);
  const { unsigned } = size;
  const scaleOf = plainScaleOf(size);
  const tooPrecise = new CoercionError('has too many decimal places', 'TOO_MANY_DECIMALS', {
    max: Math.max(0, places),
  });
  const max =
    Number.isFinite(wholeDigits) && wholeDigits >= 0
      ? `${'9'.repeat(wholeDigits) || 0}${places > 0 ? `.${'9'.repeat(places)}` : ''}`
      : undefined;
  const outOfRange = new CoercionError('is out of range', 'OUT_OF_RANGE', {
    min: unsigned ? 0 : max && numberFact(`-${max}`),
    max: max && numberFact(max),
  });
  const slow = trimming((value) => {
    if (places === 0 && typeof value === 'string' && isShortened(value)) return LOST_DIGITS;
    const plain = plainOf(value);
    if (plain === undefined) return NOT_A_NUMBER;
    const trimmed = trimDecimal(plain);
    const [whole, fraction = ''] = trimmed.replace('-', '').split('.');
    if (fraction.length > Math.max(0, places)) return tooPrecise;
    // A negative scale rounds to tens, hundreds and so on.
    if (places < 0 && whole !== '0' && !whole.endsWith('0'.repeat(-places))) return TOO_MANY_DIGITS;
    if ((whole !== '0' && whole.length > wholeDigits) || (unsigned && plain[0] === '-')) return outOfRange;
    return Number.isFinite(places) ? trimmed : plain;
  });
  return (value) => {
    const text = value instanceof Decimal ? value.text : value;
    return typeof text === 'string' && scaleOf(text) >= 0 ? text : slow(value);
  };
}

/** Whether a float, printed with as many digits as the decimal has, gives that decimal. */
function printsAs(float: number, plain: string): boolean {
  const digits = plain.replace(/[-.]/g, '').replace(/^0+|0+$/g, '').length;
  if (digits > 100 || !Number.isFinite(float)) return false;
  return trimDecimal(plainDecimal(float.toPrecision(digits || 1)) ?? '') === trimDecimal(plain);
}

/** Cells are numbers. */
export function floatCoercer(bits: 32 | 64, finiteOnly: boolean): Coercer {
  // So many digits always come back from a float as they were.
  const safeDigits = bits === 64 ? 15 : 6;
  return trimming((value) => {
    if (value === 0 || (bits === 64 && Number.isFinite(value))) return value as number;
    if (typeof value === 'string' && value.length <= safeDigits && plainDecimalScale(value, safeDigits) >= 0)
      return Number(value) + 0;
    if (NOT_FINITE.test(String(value))) return finiteOnly ? MUST_BE_FINITE : Number(String(value));
    const plain = plainOf(value);
    if (plain === undefined) return NOT_A_NUMBER;
    const number = Number(plain);
    if (bits === 64 && fitsDouble(plain)) return number;
    return printsAs(bits === 64 ? number : Math.fround(number), plain) ? number : TOO_MANY_DIGITS;
  });
}
