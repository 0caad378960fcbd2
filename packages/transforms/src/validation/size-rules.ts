import { compareDecimals, isPlainObject, numberFact, plainDecimal, trimDecimal } from '@rowpipe/core';
import { countCharacters } from '@rowpipe/databases/coercion';
import { readNumber } from '@rowpipe/text/values';
import { type Check, type Failure, failure, type RuleKind, type RuleKinds, type RuleUse } from './rule.ts';
import { onText } from './text-rules.ts';
import { cellText, numberReader, scaleOf, shortNumber } from './values.ts';

const DIGITS = /^\d+$/;
const SURROGATE = /[\ud800-\udbff]/;

function numbersOf({ parameters, refuse }: RuleUse): string[] {
  const numbers = parameters.map((parameter) => plainDecimal(parameter.trim()));
  if (numbers.includes(undefined)) throw refuse('takes numbers');
  const [least, most = least] = numbers as string[];
  if (compareDecimals(least, most) > 0) throw refuse('must have the smaller number first');
  return [least, most];
}

function countsOf(use: RuleUse): number[] {
  if (!use.parameters.every((parameter) => DIGITS.test(parameter.trim()))) throw use.refuse('takes whole numbers');
  return numbersOf(use).map(Number);
}

const rangeOf = (least: unknown, most: unknown): string =>
  least === most ? `${least}` : `between ${least} and ${most}`;

function lengthOf(value: unknown): number {
  if (typeof value === 'string') return SURROGATE.test(value) ? countCharacters(value) : value.length;
  if (Array.isArray(value) || value instanceof Uint8Array) return value.length;
  return isPlainObject(value) ? Object.keys(value).length : lengthOf(cellText(value) ?? '');
}

function unitOf(value: unknown): string {
  if (value instanceof Uint8Array) return 'bytes';
  return Array.isArray(value) || isPlainObject(value) ? 'items' : 'characters';
}

/** The limits of a rule, as plain decimals, and the words for them. */
interface Bounds {
  readonly least: string | undefined;
  readonly most: string | undefined;
  readonly words: string;
  readonly facts: { readonly min?: number | string; readonly max?: number | string };
}

function valueCheck({ least, most, words, facts }: Bounds, locale: string | undefined): Check {
  const numberOf = numberReader(locale);
  const code = least === undefined ? 'TOO_LARGE' : most === undefined ? 'TOO_SMALL' : 'OUT_OF_RANGE';
  const outside = failure(`must be ${words}`, code, facts);
  const [low, high] = [Number(least ?? Number.NEGATIVE_INFINITY), Number(most ?? Number.POSITIVE_INFINITY)];
  return (value) => {
    // Rounding keeps the order of numbers, so one that lies strictly between the rounded limits is within the exact ones.
    const rounded = typeof value === 'string' && locale === undefined ? shortNumber(value) : value;
    if (typeof rounded === 'number' && rounded > low && rounded < high) return undefined;
    const plain = numberOf(value);
    // What is no number has failed the field's `numeric`, `integer` or `decimal`.
    if (plain === undefined) return undefined;
    if (least !== undefined && compareDecimals(plain, least) < 0) return outside;
    return most !== undefined && compareDecimals(plain, most) > 0 ? outside : undefined;
  };
}

function lengthCheck({ least, most, words, facts }: Bounds): Check {
  const [low, high] = [Number(least ?? -1), Number(most ?? Number.POSITIVE_INFINITY)];
  return (value) => {
    const length = lengthOf(value);
    if (length > low && length < high) return undefined;
    // `low` and `high` may be rounded, so a length that equals one of them is compared by its digits.
    const short = least !== undefined && compareDecimals(String(length), least) < 0;
    if (!short && (most === undefined || compareDecimals(String(length), most) <= 0)) return undefined;
    const unit = unitOf(value);
    return failure(`must have ${words} ${unit}`, short ? 'TOO_SHORT' : 'TOO_LONG', { ...facts, unit });
  };
}

/** As in Laravel, the size of a numeric field is its value, and that of any other is its length. */
function boundRule(takes: number, checks: 'least' | 'most' | 'both'): RuleKind {
  return {
    takes: [takes, takes],
    prepare: (use) => {
      const [first, last] = numbersOf(use);
      const [least, most] = [checks === 'most' ? undefined : first, checks === 'least' ? undefined : last];
      const words = checks === 'both' ? rangeOf(first, last) : `at ${checks} ${first}`;
      const facts = { ...(least && { min: numberFact(least) }), ...(most && { max: numberFact(most) }) };
      const bounds = { least, most, words, facts };
      return use.numeric ? valueCheck(bounds, use.locale) : lengthCheck(bounds);
    },
  };
}

/** `gt` and its kin compare with a number or with another field, and take numbers by value without `numeric` too. */
function comparisonRule(words: string, side: 'min' | 'max', exclusive: boolean): RuleKind {
  const beyond = side === 'min' ? -1 : 1;
  return {
    takes: [1, 1],
    prepare: ({ parameters: [bound], locale }) => ({
      open: (run) => {
        const constant = plainDecimal(bound);
        const other = constant === undefined ? run.other(bound) : undefined;
        const numberOf = numberReader(locale);
        return (value, subject) => {
          const own = numberOf(value);
          const limit = other ? numberOf(other(subject)) : constant;
          if (own === undefined && subject.failed) return undefined;
          const order = own === undefined || limit === undefined ? beyond : compareDecimals(own, limit);
          if (order === 0 ? !exclusive : order !== beyond) return undefined;
          const facts = { [side]: limit ? numberFact(limit) : null, exclusive, ...(other && { field: bound }) };
          return failure(`must be ${words} ${bound}`, side === 'min' ? 'TOO_SMALL' : 'TOO_LARGE', facts);
        };
      },
    }),
  };
}

const NOT_A_NUMBER = failure('is not a number', 'NOT_A_NUMBER');
const NOT_AN_INTEGER = failure('is not a whole number', 'NOT_AN_INTEGER');
/** Names the saver too: a locale for `validate` alone would let text pass that the saver reads in another way. */
const NEEDS_LOCALE = failure(
  "is not a plain number; set locale, such as de-DE, for validate and the saver, or once in an importer's saveWith",
  'NOT_A_PLAIN_NUMBER',
  { options: ['locale'] },
);

/** `check` gets the number of digits after the point, and the plain decimal. */
function numberCheck(locale: string | undefined, check?: (scale: number, plain: string) => Failure | undefined): Check {
  const numberOf = numberReader(locale);
  return (value) => {
    const scale = typeof value === 'string' && locale === undefined ? scaleOf(value) : -1;
    if (scale >= 0) return check?.(scale, value as string);
    const plain = numberOf(value);
    if (plain !== undefined) return check?.(scaleOf(plain), plain);
    const formatted =
      locale === undefined && typeof value === 'string' && (readNumber(value, '.') ?? readNumber(value, ','));
    return formatted ? NEEDS_LOCALE : NOT_A_NUMBER;
  };
}

function digitsRule(takes: number): RuleKind {
  return {
    takes: [takes, takes],
    prepare: (use) => {
      const [min, max] = countsOf(use);
      const passes = (text: string): boolean => text.length >= min && text.length <= max && DIGITS.test(text);
      return onText(passes, failure(`must be ${rangeOf(min, max)} digits`, 'NOT_DIGITS', { min, max }));
    },
  };
}

const wholeCheck = (scale: number): Failure | undefined => (scale > 0 ? NOT_AN_INTEGER : undefined);

export const SIZE_RULES: RuleKinds = {
  numeric: { takes: [0, 0], prepare: ({ locale }) => numberCheck(locale) },
  integer: { takes: [0, 0], prepare: ({ locale }) => numberCheck(locale, wholeCheck) },
  decimal: {
    takes: [1, 2],
    prepare: (use) => {
      const [min, max] = countsOf(use);
      const reason = `must have ${rangeOf(min, max)} decimal places`;
      return numberCheck(use.locale, (scale, plain) => {
        if (scale < min) return failure(reason, 'TOO_FEW_DECIMALS', { min, max });
        // Zeros at the end lose nothing when they are cut off.
        const fits = scale <= max || scaleOf(trimDecimal(plain)) <= max;
        return fits ? undefined : failure(reason, 'TOO_MANY_DECIMALS', { min, max });
      });
    },
  },
  digits: digitsRule(1),
  digits_between: digitsRule(2),
  min: boundRule(1, 'least'),
  max: boundRule(1, 'most'),
  size: boundRule(1, 'both'),
  between: boundRule(2, 'both'),
  gt: comparisonRule('more than', 'min', true),
  gte: comparisonRule('at least', 'min', false),
  lt: comparisonRule('less than', 'max', true),
  lte: comparisonRule('at most', 'max', false),
};
