import { isPlainObject, plainDecimal, trimDecimal } from '@rowpipe/core';
import { readNumber } from '@rowpipe/text/values';
import type { Check, RuleKind, RuleKinds, RuleUse } from './rule.ts';
import { onText } from './text-rules.ts';
import { cellText, compareNumbers, numberReader } from './values.ts';

const DIGITS = /^\d+$/;
const SURROGATE = /[\ud800-\udbff]/;

function numbersOf({ parameters, refuse }: RuleUse): string[] {
  const numbers = parameters.map((parameter) => plainDecimal(parameter.trim()));
  if (numbers.includes(undefined)) throw refuse('takes numbers');
  const [least, most = least] = numbers as string[];
  if (compareNumbers(least, most) > 0) throw refuse('must have the smaller number first');
  return [least, most];
}

function countsOf(use: RuleUse): number[] {
  if (!use.parameters.every((parameter) => DIGITS.test(parameter.trim()))) throw use.refuse('takes whole numbers');
  return numbersOf(use).map(Number);
}

const rangeOf = (least: unknown, most: unknown): string =>
  least === most ? `${least}` : `between ${least} and ${most}`;

function lengthOf(value: unknown): number {
  if (Array.isArray(value) || value instanceof Uint8Array) return value.length;
  if (isPlainObject(value)) return Object.keys(value).length;
  const text = cellText(value) ?? '';
  return SURROGATE.test(text) ? [...text].length : text.length;
}

/** A value's size as Laravel has it. Nothing for what should be a number and is none, which has failed already. */
function sizeReader({ numeric, locale }: Pick<RuleUse, 'numeric' | 'locale'>): (value: unknown) => string | undefined {
  return numeric ? numberReader(locale) : (value) => String(lengthOf(value));
}

function reasonFor(value: unknown, numeric: boolean, bound: string): string {
  if (numeric) return `must be ${bound}`;
  if (value instanceof Uint8Array) return `must have ${bound} bytes`;
  return `must have ${bound} ${Array.isArray(value) || isPlainObject(value) ? 'items' : 'characters'}`;
}

function boundRule(takes: number, checks: 'least' | 'most' | 'both'): RuleKind {
  return {
    takes: [takes, takes],
    prepare: (use) => {
      const [least, most] = numbersOf(use);
      const sizeOf = sizeReader(use);
      const bound = checks === 'both' ? rangeOf(least, most) : `at ${checks} ${least}`;
      return (value) => {
        const size = sizeOf(value);
        if (size === undefined) return undefined;
        const small = checks !== 'most' && compareNumbers(size, least) < 0;
        return small || (checks !== 'least' && compareNumbers(size, most) > 0)
          ? reasonFor(value, use.numeric, bound)
          : undefined;
      };
    },
  };
}

/** `gt` and its kin compare with a number or with another field, and take numbers by value without `numeric` too. */
function comparisonRule(words: string, passes: (order: number) => boolean): RuleKind {
  return {
    takes: [1, 1],
    prepare: ({ parameters: [bound], locale }) => ({
      open: (run) => {
        const constant = plainDecimal(bound);
        const other = constant === undefined ? run.other(bound) : undefined;
        const numberOf = numberReader(locale);
        return (value, subject) => {
          const [own, theirs] = [numberOf(value), other ? numberOf(other(subject)) : constant];
          if (own === undefined && subject.failed) return undefined;
          return own !== undefined && theirs !== undefined && passes(compareNumbers(own, theirs))
            ? undefined
            : `must be ${words} ${bound}`;
        };
      },
    }),
  };
}

/** Names the saver too: a locale for `validate` alone would let text pass that the saver reads in another way. */
const NEEDS_LOCALE =
  "is not a plain number; set locale, such as de-DE, for validate and the saver, or once in an importer's saveWith";

function numberCheck(locale: string | undefined, fault: (plain: string) => string | undefined): Check {
  const numberOf = numberReader(locale);
  return (value) => {
    const plain = numberOf(value);
    if (plain !== undefined) return fault(plain);
    const spelled =
      locale === undefined && typeof value === 'string' && (readNumber(value, '.') ?? readNumber(value, ','));
    return spelled ? NEEDS_LOCALE : 'is not a number';
  };
}

function digitsRule(takes: number): RuleKind {
  return {
    takes: [takes, takes],
    prepare: (use) => {
      const [least, most] = countsOf(use);
      const passes = (text: string): boolean => text.length >= least && text.length <= most && DIGITS.test(text);
      return onText(passes, `must be ${rangeOf(least, most)} digits`);
    },
  };
}

const placesOf = (plain: string): number => plain.split('.')[1]?.length ?? 0;

export const SIZE_RULES: RuleKinds = {
  numeric: { takes: [0, 0], prepare: ({ locale }) => numberCheck(locale, () => undefined) },
  integer: {
    takes: [0, 0],
    prepare: ({ locale }) =>
      numberCheck(locale, (plain) => (plain.includes('.') ? 'is not a whole number' : undefined)),
  },
  decimal: {
    takes: [1, 2],
    prepare: (use) => {
      const [least, most] = countsOf(use);
      const reason = `must have ${rangeOf(least, most)} decimal places`;
      // Zeros at the end lose nothing when they are cut off.
      return numberCheck(use.locale, (plain) =>
        placesOf(plain) >= least && placesOf(trimDecimal(plain)) <= most ? undefined : reason,
      );
    },
  },
  digits: digitsRule(1),
  digits_between: digitsRule(2),
  min: boundRule(1, 'least'),
  max: boundRule(1, 'most'),
  size: boundRule(1, 'both'),
  between: boundRule(2, 'both'),
  gt: comparisonRule('more than', (order) => order > 0),
  gte: comparisonRule('at least', (order) => order >= 0),
  lt: comparisonRule('less than', (order) => order < 0),
  lte: comparisonRule('at most', (order) => order <= 0),
};
