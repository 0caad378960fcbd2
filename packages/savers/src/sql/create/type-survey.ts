import { type ColumnType, Decimal, isScalar, JsonScalar, plainDecimal } from '@rowpipe/core';
import { momentOf, plainDecimalScale, startsWithIsoDate } from '@rowpipe/databases/coercion';
import type { MarkEvidence, StatedFormats } from '@rowpipe/databases/formats';
import { readNumber } from '@rowpipe/text/values';

type Kind = 'number' | 'boolean' | 'date' | 'datetime' | 'instant' | 'binary' | 'json' | 'text';

/** What a created decimal column holds at least, to leave room for later imports. */
const LEAST_PRECISION = 15;
/** The widest decimal that MySQL has. */
const WIDEST = { wholeDigits: 35, scale: 30 };
const LARGEST_INTEGER = 2n ** 63n - 1n;
const MAY_BE_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

/** Finds the narrowest type that gives back every value of a column as it was. */
export class TypeSurvey {
  nulls = 0;
  readonly #formats: Partial<StatedFormats>;
  readonly #evidence: MarkEvidence | undefined;
  readonly #kinds = new Set<Kind>();
  #last: Kind | undefined;
  #wholeDigits = 0;
  #leastScale = Number.POSITIVE_INFINITY;
  #mostScale = 0;
  #overflows = false;
  /** Some text such as `1.10` would lose its zero in a column of mixed scale. */
  #trailingZero = false;
  /** Some JavaScript number has no short decimal form. */
  #floats = false;
  #onlyJsNumbers = true;
  /** Some value shows that the point is a decimal one, as `1.250` does not. */
  #showsPoint = false;

  /**
   * With `formats`, text that follows the stated locale or date format counts as a number or date. With
   * `evidence`, a column of `1.250` stays text where the rest of the source suggests a decimal comma.
   */
  constructor(formats: Partial<StatedFormats> = {}, evidence?: MarkEvidence) {
    this.#evidence = evidence;
    this.#formats = formats;
  }

  add(value: unknown): void {
    if (value === null || value === undefined) this.nulls++;
    else if (typeof value !== 'string' || this.#last !== 'text') {
      const kind = this.#kindOf(value);
      if (kind !== this.#last) this.#kinds.add(kind);
      this.#last = kind;
    }
  }

  /** Whether the column is text whatever further values come. */
  get isText(): boolean {
    return this.#kinds.size > 1 || this.#kinds.has('text');
  }

  #kindOf(value: unknown): Kind {
    if (typeof value === 'string') return this.#kindOfText(value);
    if (typeof value === 'boolean') return 'boolean';
    if (typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal) {
      const plain = plainDecimal(String(value));
      if (plain === undefined) return 'text';
      if (typeof value === 'number') this.#floats ||= !Number.isSafeInteger(value) && plain.length > LEAST_PRECISION;
      else this.#onlyJsNumbers = false;
      this.#showsPoint ||= plain.includes('.');
      return this.#number(plain, plainDecimalScale(plain, plain.length));
    }
    if (value instanceof Date) return 'instant';
    if (value instanceof Uint8Array) return 'binary';
    return isScalar(value) && !(value instanceof JsonScalar) ? 'text' : 'json';
  }

  #kindOfText(given: string): Kind {
    const { mark, readDate } = this.#formats;
    const localized = mark && /^-?[1-9][\d.,'\s]*$|^-?0[.,]\d+$/.test(given) ? readNumber(given, mark) : undefined;
    const text = readDate?.(given) ?? localized ?? given;
    const scale = mark === ',' && text === given && text.includes('.') ? -1 : plainDecimalScale(text, 60);
    if (scale >= 0 && !(text[0] === '-' && Number(text) === 0)) {
      this.#trailingZero ||= scale > 0 && text.endsWith('0') && localized === undefined;
      this.#onlyJsNumbers = false;
      this.#showsPoint ||= scale > 0 && (mark !== undefined || !MAY_BE_THOUSANDS.test(text));
      return this.#number(text, scale);
    }
    if (text.length === 10 && startsWithIsoDate(text)) return 'date';
    // Only the forms that come back the same: with seconds, at most microseconds, and no offset but Z.
    const moment = /^.{10}[T ]\d\d:\d\d:\d\d(\.\d{1,6})?Z?$/.test(text) ? momentOf(text) : undefined;
    return moment ? (moment.offset === undefined ? 'datetime' : 'instant') : 'text';
  }

  #number(plain: string, scale: number): Kind {
    const whole = plain.length - (plain[0] === '-' ? 1 : 0) - (scale > 0 ? scale + 1 : 0);
    this.#wholeDigits = Math.max(this.#wholeDigits, whole);
    this.#leastScale = Math.min(this.#leastScale, scale);
    this.#mostScale = Math.max(this.#mostScale, scale);
    if (scale === 0 && whole > 18)
      this.#overflows ||= BigInt(plain) > LARGEST_INTEGER || -BigInt(plain) > LARGEST_INTEGER + 1n;
    return 'number';
  }

  /** The decimals differ in scale. */
  get mixedScale(): boolean {
    return this.#leastScale !== this.#mostScale;
  }

  /** Text, for a column with values of several kinds, or with none. */
  get type(): ColumnType {
    const [kind = 'text', other] = this.#kinds;
    if (other) return { kind: 'text' };
    if (kind !== 'number') return { kind };
    if (this.#floats && this.#onlyJsNumbers) return { kind: 'float', bits: 64 };
    if (this.#mostScale === 0 && !this.#overflows) return { kind: 'integer', bits: 64 };
    if (this.#mostScale > 0 && !this.#showsPoint && this.#evidence?.suggestsComma) return { kind: 'text' };
    return this.mixedScale && this.#trailingZero ? { kind: 'text' } : this.decimalType;
  }

  /** For a source whose decimals have no declared size, so that later rows may be of any. */
  get widestDecimalType(): ColumnType {
    const scale = Math.max(WIDEST.scale, this.#mostScale);
    return { kind: 'decimal', precision: Math.max(WIDEST.wholeDigits, this.#wholeDigits) + scale, scale };
  }

  /** A decimal type that holds every number among the values. */
  get decimalType(): ColumnType {
    return {
      kind: 'decimal',
      precision: Math.max(LEAST_PRECISION, this.#wholeDigits + this.#mostScale),
      scale: this.#mostScale,
    };
  }
}
