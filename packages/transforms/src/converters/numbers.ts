import { checkOptions, Decimal, is, narrowInteger, plainDecimal, rejectRow, trimDecimal } from '@rowpipe/core';
import { plainDecimalScale, plainIntegerDigits } from '@rowpipe/databases/coercion';
import { type DecimalMark, decimalMarkOf, isLocale, isShortened, readNumber, SHORTENED } from '@rowpipe/text/values';
import { type Converter, textOf, unlessBlank } from './converter.ts';

export interface NumberOptions {
  /** Whose decimal mark the text has, such as `de-DE`. Without it the mark is a point, and `1,234` is rejected. */
  readonly locale?: string;
}

export interface DecimalOptions extends NumberOptions {
  /** Gives a whole number of minor units: with 2, `12.5` is 1250. A value with more digits is rejected. */
  readonly minorUnits?: number;
}

/** A JavaScript number holds every integer of this many digits. */
const SAFE_DIGITS = 15;
const markOf = (locale: string | undefined): DecimalMark | undefined =>
  locale === undefined ? undefined : decimalMarkOf(locale);

/**
 * Without a locale, a comma is never a decimal mark, even where it could be nothing else: in a column that
 * has `12,5`, the next row's `12.000` would be misread.
 */
function plainOf(value: unknown, mark: DecimalMark | undefined, whole = false): string {
  const text = textOf(value);
  const plain = typeof value === 'string' ? readNumber(text, mark ?? '.') : plainDecimal(text);
  if (typeof value === 'string' && mark === undefined && (whole || text.includes(',') || plain === undefined)) {
    const other = readNumber(text, ',');
    if (other !== undefined && other !== plain) {
      const reason = plain === undefined ? 'seems to have a decimal comma' : `could be ${plain} or ${other}`;
      const facts = { readings: plain === undefined ? [other] : [plain, other] };
      const about = { value, code: 'AMBIGUOUS_INPUT', reasonCode: 'AMBIGUOUS_NUMBER', facts } as const;
      throw rejectRow(`${reason}; set the converter's locale`, about);
    }
  }
  if (plain === undefined) throw rejectRow('is not a number', { value, reasonCode: 'NOT_A_NUMBER' });
  return plain;
}

/** A plain decimal times ten to the power of `places`, if that is a whole number. */
function wholeOf(plain: string, places: number): number | bigint | undefined {
  const scale = plainDecimalScale(plain, SAFE_DIGITS - places);
  // With so few digits, the product is off by less than a half, so rounding gives the exact result.
  if (scale >= 0 && scale <= places) return Math.round(Number(plain) * 10 ** places);
  const digits = trimDecimal(shifted(plain, places));
  return digits.includes('.') ? undefined : narrowInteger(BigInt(digits));
}

const shifted = (plain: string, places: number): string => plainDecimal(`${plain}e${places}`) as string;

/** A number stays one, for typed cells, unless it needs a comma. */
const formatted = (plain: string, mark: DecimalMark | undefined): Decimal | string =>
  mark === ',' ? plain.replace('.', ',') : new Decimal(plain);

/** A whole number: a bigint past 2^53. A fraction is rejected, never rounded. */
export function integer(options: NumberOptions = {}): Converter<number | bigint | null> {
  checkOptions('convert.integer', options, { locale: isLocale });
  const mark = markOf(options.locale);
  return {
    name: 'integer',
    type: { kind: 'integer', bits: 64 },
    convert: unlessBlank((value) => {
      const isPlain = typeof value === 'string' && value !== '-0' && plainIntegerDigits(value) > 0;
      if (isPlain && value.length <= SAFE_DIGITS) return Number(value);
      if (typeof value === 'string' && isShortened(value)) {
        throw rejectRow(SHORTENED.reason, { value, reasonCode: SHORTENED.reasonCode });
      }
      const whole = wholeOf(plainOf(value, mark, true), 0);
      if (whole === undefined) throw rejectRow('is not a whole number', { value, reasonCode: 'NOT_AN_INTEGER' });
      return whole;
    }),
    invert: (value) => value,
  };
}

/** An exact `Decimal`, or with `minorUnits` a whole number, from text such as `1.234,50 €` or `(12.50)`. */
export function decimal(options: DecimalOptions & { readonly minorUnits: number }): Converter<number | bigint | null>;
export function decimal(options?: DecimalOptions): Converter<Decimal | null>;
export function decimal(options: DecimalOptions = {}): Converter {
  checkOptions('convert.decimal', options, { locale: isLocale, minorUnits: is.integer(0, 30) });
  const { minorUnits } = options;
  const mark = markOf(options.locale);
  const tooPrecise = `has more than ${minorUnits} decimal places`;
  return {
    name: 'decimal',
    type: minorUnits === undefined ? { kind: 'decimal' } : { kind: 'integer', bits: 64 },
    convert: unlessBlank((value) => {
      const plain = plainOf(value, mark);
      const result = minorUnits === undefined ? new Decimal(plain) : wholeOf(plain, minorUnits);
      if (result !== undefined) return result;
      throw rejectRow(tooPrecise, { value, reasonCode: 'TOO_MANY_DECIMALS', facts: { max: minorUnits } });
    }),
    invert: unlessBlank((value) => formatted(shifted(plainOf(value, '.'), -(minorUnits ?? 0)), mark)),
  };
}

/** A JavaScript number: the nearest one, so for measurements and not for money. */
export function float(options: NumberOptions = {}): Converter<number | null> {
  checkOptions('convert.float', options, { locale: isLocale });
  const mark = markOf(options.locale);
  return {
    name: 'float',
    type: { kind: 'float', bits: 64 },
    convert: unlessBlank((value) => {
      const plain = plainOf(value, mark);
      const number = Number(plain);
      if (Number.isFinite(number) && (number !== 0 || !/[1-9]/.test(plain))) return number;
      throw rejectRow('is out of range for a floating-point number', {
        value,
        reasonCode: 'OUT_OF_RANGE',
        facts: { min: -Number.MAX_VALUE, max: Number.MAX_VALUE },
      });
    }),
    invert: unlessBlank((value) => (mark === ',' ? formatted(plainOf(value, '.'), mark) : value)),
  };
}
