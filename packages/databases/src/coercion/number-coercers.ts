import { Decimal, fitsDouble, isScalar, plainDecimal, toText, trimDecimal } from '@rowpipe/core';
import { type Coercer, CoercionError, trimming } from './coercer.ts';
import { plainDecimalScale, plainIntegerDigits } from './plain-text.ts';

const NOT_A_NUMBER = new CoercionError('is not a number');
const NOT_WHOLE = new CoercionError('is not a whole number');
const OUT_OF_RANGE = new CoercionError('is out of range');
const TOO_PRECISE = new CoercionError('has too many decimal places');
const TOO_MANY_DIGITS = new CoercionError('has more digits than the column keeps');

/** Not a number and the infinities, as JavaScript and PostgreSQL write them. */
export const NOT_FINITE = /^(?:NaN|-?Infinity)$/;

function plainOf(value: unknown): string | undefined {
  if (typeof value === 'boolean') return value ? '1' : '0';
  const numeric =
    typeof value !== 'object' || value instanceof Decimal || (isScalar(value) && !(value instanceof Date));
  return numeric ? plainDecimal(toText(value)) : undefined;
}

/** Cells are plain digits, or numbers. */
export function integerCoercer(bits: number, unsigned = false): Coercer {
  const most = 2n ** BigInt(unsigned ? bits : bits - 1) - 1n;
  const least = unsigned ? 0n : -most - 1n;
  const [low, high] = [Number(least), Number(most)];
  const safeDigits = Math.min(15, String(most).length - 1);
  const slow = trimming((value) => {
    const plain = plainOf(value);
    if (plain === undefined) return NOT_A_NUMBER;
    const whole = trimDecimal(plain);
    if (whole.includes('.')) return NOT_WHOLE;
    if (typeof value === 'number' && !Number.isSafeInteger(value))
      return new CoercionError('is too large to be exact; use a bigint');
    return BigInt(whole) < least || BigInt(whole) > most ? OUT_OF_RANGE : whole;
  });
  return (value) => {
    if (typeof value === 'string') {
      const digits = plainIntegerDigits(value);
      if (digits > 0 && digits <= safeDigits && (!unsigned || digits === value.length)) return value;
    } else if (Number.isSafeInteger(value) && (value as number) >= low && (value as number) <= high) {
      return (value as number) + 0;
    }
    return slow(value);
  };
}

/** Cells are plain decimals. */
export function decimalCoercer(precision = Number.POSITIVE_INFINITY, scale?: number, unsigned = false): Coercer {
  const places = scale ?? (Number.isFinite(precision) ? 0 : Number.POSITIVE_INFINITY);
  const wholeDigits = Number.isFinite(precision) ? precision - places : precision;
  const slow = trimming((value) => {
    const plain = plainOf(value);
    if (plain === undefined) return NOT_A_NUMBER;
    const trimmed = trimDecimal(plain);
    const [whole, fraction = ''] = trimmed.replace('-', '').split('.');
    if (fraction.length > Math.max(0, places)) return TOO_PRECISE;
    // A negative scale rounds to tens, hundreds and so on.
    if (places < 0 && whole !== '0' && !whole.endsWith('0'.repeat(-places))) return TOO_MANY_DIGITS;
    if ((whole !== '0' && whole.length > wholeDigits) || (unsigned && plain[0] === '-')) return OUT_OF_RANGE;
    return Number.isFinite(places) ? trimmed : plain;
  });
  return (value) => {
    const text = value instanceof Decimal ? value.text : value;
    if (typeof text === 'string' && !unsigned) {
      const found = plainDecimalScale(text, wholeDigits);
      if (found >= 0 && found <= places) return text;
    }
    return slow(value);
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
  return trimming((value) => {
    if (bits === 64 && Number.isFinite(value)) return value as number;
    if (NOT_FINITE.test(String(value))) return finiteOnly ? OUT_OF_RANGE : Number(String(value));
    const plain = plainOf(value);
    if (plain === undefined) return NOT_A_NUMBER;
    const number = Number(plain);
    if (bits === 64 && fitsDouble(plain)) return number;
    return printsAs(bits === 64 ? number : Math.fround(number), plain) ? number : TOO_MANY_DIGITS;
  });
}
