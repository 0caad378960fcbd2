import { Decimal, JsonScalar, plainDecimal, type Row } from '@rowpipe/core';
import { MOST_PRECISION, type ParquetType } from './parquet-type.ts';

type Kind = 'text' | 'number' | 'boolean' | 'instant' | 'binary' | 'json' | 'list' | 'struct';

/** Past these, an object's keys are taken for data, and it is written as JSON. */
const MOST_FIELDS = 1000;
const DEEPEST = 16;

function kindOf(value: unknown): Kind {
  if (typeof value === 'string') return 'text';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value !== 'object' || value instanceof Decimal) return 'number';
  if (value instanceof Date) return /^\d{4}-/.test(value.toISOString()) ? 'instant' : 'text';
  if (value instanceof Uint8Array) return 'binary';
  if (value instanceof JsonScalar) return 'json';
  return Array.isArray(value) ? 'list' : 'struct';
}

/** Finds the type that holds every value of a column. Text stays text, whatever it looks like. */
export class ValueSurvey {
  readonly #depth: number;
  readonly #kinds = new Set<Kind>();
  readonly #fields = new Map<string, ValueSurvey>();
  #items: ValueSurvey | undefined;
  /** Some number is a `Decimal`; some is a bigint that a double would round; some is NaN or infinite. */
  #hasDecimal = false;
  #hasLong = false;
  #hasSpecial = false;
  #allInt64 = true;
  #wholeDigits = 1;
  #scale = 0;

  constructor(depth = 0) {
    this.#depth = depth;
  }

  /** Takes a result of `plainValue`. */
  add(value: unknown): void {
    if (value === null || value === undefined) return;
    const kind = kindOf(value);
    this.#kinds.add(kind);
    if (kind === 'number') this.#addNumber(value as number | bigint | Decimal);
    if ((kind !== 'list' && kind !== 'struct') || this.#kinds.size > 1) return;
    if (this.#depth === DEEPEST) this.#kinds.add('json');
    else if (Array.isArray(value)) {
      this.#items ??= new ValueSurvey(this.#depth + 1);
      for (const item of value) this.#items.add(item);
    } else this.#addFields(value as Row);
  }

  #addFields(value: Row): void {
    for (const [name, item] of Object.entries(value)) {
      const survey = this.#fields.get(name) ?? new ValueSurvey(this.#depth + 1);
      this.#fields.set(name, survey);
      survey.add(item);
    }
    if (this.#fields.size <= MOST_FIELDS) return;
    this.#kinds.add('json');
    this.#fields.clear();
  }

  #addNumber(value: number | bigint | Decimal): void {
    const isInt64 = typeof value === 'bigint' ? BigInt.asIntN(64, value) === value : Number.isSafeInteger(value);
    this.#allInt64 &&= isInt64 && !Object.is(value, -0);
    this.#hasDecimal ||= typeof value === 'object';
    this.#hasLong ||= typeof value === 'bigint' && !Number.isSafeInteger(Number(value));
    const text = String(value);
    const plain = /[a-z]/i.test(text) ? plainDecimal(text) : text;
    if (plain === undefined) {
      this.#hasSpecial = true;
      return;
    }
    const point = plain.indexOf('.');
    this.#wholeDigits = Math.max(this.#wholeDigits, (point < 0 ? plain.length : point) - (plain[0] === '-' ? 1 : 0));
    if (point >= 0) this.#scale = Math.max(this.#scale, plain.length - point - 1);
  }

  /** The type. `onMixed` is called if no type but text or JSON holds the values, here or further in. */
  type(onMixed: () => void): ParquetType {
    const [kind = 'text'] = this.#kinds;
    if (this.#kinds.size > 1) {
      onMixed();
      return {
        kind: (['list', 'struct', 'json'] as const).some((nested) => this.#kinds.has(nested)) ? 'json' : 'text',
      };
    }
    if (kind === 'number') return this.#numberType(onMixed);
    if (kind === 'instant') return { kind, digits: 6 };
    if (kind === 'list') return { kind, of: this.#items?.type(onMixed) ?? { kind: 'text' } };
    if (kind !== 'struct') return { kind };
    // Parquet has no struct without fields.
    if (this.#fields.size === 0) return { kind: 'json' };
    return { kind, fields: [...this.#fields].map(([name, survey]) => ({ name, type: survey.type(onMixed) })) };
  }

  #numberType(onMixed: () => void): ParquetType {
    if (this.#allInt64) return { kind: 'integer', bits: 64, unsigned: false };
    if (!this.#hasDecimal && !this.#hasLong) return { kind: 'float', bits: 64 };
    const digits = this.#wholeDigits + this.#scale;
    if (this.#hasSpecial || digits > MOST_PRECISION) {
      onMixed();
      return { kind: 'text' };
    }
    // Two fixed widths, so that files of the same source tend to have the same schema.
    return { kind: 'decimal', precision: digits <= 18 ? 18 : MOST_PRECISION, scale: this.#scale };
  }
}
