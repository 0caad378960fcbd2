import type { ColumnType, Problem } from '@rowpipe/core';
import {
  type DayMonthOrder,
  type DecimalMark,
  isShortened,
  readDate,
  readNumber,
  SHORTENED,
} from '@rowpipe/text/values';
import {
  isWhole,
  momentOf,
  plainDecimalScale,
  plainIntegerDigits,
  startsWithIsoDate,
  twoDigits,
} from '../coercion/index.ts';
import type { StatedFormats } from './stated-formats.ts';

/** How a field's text is written: with which decimal mark, or with the day and month in which order. */
export type Format = DecimalMark | DayMonthOrder;

/** Why a text cannot be read in its field's format. */
export type FormatProblem = Omit<Problem, 'field' | 'value'>;

export const DESCRIPTIONS: Readonly<Record<Format, string>> = {
  '.': 'a decimal point',
  ',': 'a decimal comma',
  dmy: 'the day before the month',
  mdy: 'the month before the day',
};

/** What is known of the format of one field that goes to a number or date column. */
export class FieldFormat {
  readonly name: string;
  readonly type: ColumnType;
  readonly subject: 'number' | 'date';
  readonly candidates: readonly [Format, Format];
  /** Set once, so that a value is read alike whenever its turn comes. */
  format: Format | undefined;
  /** How the format was decided: `none` if it could not be. */
  basis: 'option' | 'value' | 'assumed' | 'none' | undefined;
  /** There was no evidence at all, so `1.234` is taken as written, and `1,234` stays ambiguous. */
  standardOnly = false;
  readonly #readDate: StatedFormats['readDate'];

  constructor(name: string, type: ColumnType, subject: 'number' | 'date', stated: StatedFormats) {
    this.name = name;
    this.type = type;
    this.subject = subject;
    this.candidates = subject === 'number' ? ['.', ','] : ['dmy', 'mdy'];
    this.#readDate = stated.readDate;
    this.format = subject === 'number' ? stated.mark : stated.readDate ? 'dmy' : stated.order;
    this.basis = this.format && 'option';
  }

  /** Whether further values may still show the format, or contradict an assumed one. */
  get open(): boolean {
    return this.basis === undefined || this.basis === 'assumed';
  }

  /** False while text in the standard form means what it says, so that only other text needs `parse`. */
  get converts(): boolean {
    return this.basis !== undefined && this.format !== '.';
  }

  /** A quick look. True for a text that is sure to show nothing of the format. */
  showsNothing(text: string): boolean {
    // A date that starts with three digits has its year first.
    if (this.subject === 'date') return text.length > 2 && twoDigits(text, 0) < 100 && twoDigits(text, 1) < 100;
    return this.#isStandard(text, this.format);
  }

  #isStandard(text: string, format: Format | undefined): boolean {
    if (this.subject === 'number') {
      return format === '.' ? plainDecimalScale(text, Number.POSITIVE_INFINITY) >= 0 : plainIntegerDigits(text) > 0;
    }
    return !this.#readDate && (text.length === 10 ? startsWithIsoDate(text) : momentOf(text) !== undefined);
  }

  #read(text: string, format: Format): string | undefined {
    if (format === '.' || format === ',') return readNumber(text, format);
    return this.#readDate ? this.#readDate(text.trim()) : readDate(text, format);
  }

  /** The standard form of a text under each of the two candidates. */
  readings(text: string): (string | undefined)[] {
    return this.candidates.map((format) => this.#read(text, format));
  }

  /** A text in the standard form. One that no format can read is left for the column's coercer to judge. */
  parse(text: string): string | FormatProblem {
    const { format, basis, subject } = this;
    if (this.#isStandard(text, format)) return text;
    if (isWhole(this.type) && isShortened(text)) return SHORTENED;
    const own = format && !this.standardOnly ? this.#read(text, format) : undefined;
    if (own !== undefined) return own;
    const [first, second] = this.readings(text);
    if (first === second) return first ?? text;
    if (first !== undefined && second !== undefined) {
      const options = subject === 'number' ? ['locale'] : ['dateFormat', 'locale'];
      return {
        code: 'AMBIGUOUS_INPUT',
        reason: `can be ${first} or ${second}, and nothing in its column tells which; set ${options.join(' or ')}`,
        reasonCode: subject === 'number' ? 'AMBIGUOUS_NUMBER' : 'AMBIGUOUS_DATE',
        facts: { field: this.name, readings: [first, second], formats: this.candidates, options },
      };
    }
    const shown = this.candidates[first === undefined ? 1 : 0];
    if (!format || format === shown || (basis !== 'option' && this.#isStandard(text, shown))) {
      return (first ?? second) as string;
    }
    const others = basis === 'option' ? 'the locale has' : 'its column has';
    return {
      reason: `has ${DESCRIPTIONS[shown]}, where ${others} ${DESCRIPTIONS[format]}`,
      reasonCode: 'FORMAT_MISMATCH',
      facts: { found: shown, expected: format },
    };
  }
}
