import { Decimal, isScalar, jsonSourceOf, type Problem, type Row, rejectRow, showValue, toText } from '@rowpipe/core';
import { extendedForm, plainForm } from './json-forms.ts';
import { compact } from './json-text.ts';
import { parseJson } from './parse-json.ts';

export interface StringifyOptions {
  /** Write MongoDB's Extended JSON, which keeps the types that JSON lacks. */
  readonly extended?: boolean;
  /** Describe in a string what JSON cannot hold, instead of throwing. */
  readonly lenient?: boolean;
}

/** Well within the call stack. */
const DEEPEST = 1000;
/** Also ends the look at a value that contains itself. */
const DEEPEST_NATIVE = 32;

/** Whether `JSON.stringify` writes this value without changing it. */
function isNative(value: unknown, depth: number): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean';
  if (value === null) return true;
  if (depth > DEEPEST_NATIVE || jsonSourceOf(value) !== undefined) return false;
  if (Array.isArray(value)) return value.every((item) => isNative(item, depth + 1));
  if (Object.getPrototypeOf(value) !== Object.prototype) return false;
  for (const name in value) {
    const field = (value as Row)[name];
    if (typeof field !== 'string' && field !== undefined && !isNative(field, depth + 1)) return false;
  }
  return true;
}

class ExactWriter {
  readonly #options: StringifyOptions;
  readonly #path: (string | number)[] = [];
  readonly #parents: object[] = [];

  constructor(options: StringifyOptions) {
    this.#options = options;
  }

  write(value: unknown): string {
    const { extended } = this.#options;
    if (value === null || value === undefined) return 'null';
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return JSON.stringify(value);
      case 'number':
        if (isNative(value, 0)) return String(value);
        if (extended) return this.write(extendedForm(value));
        return value === 0
          ? '-0'
          : this.#reject(value, 'is not a number that JSON can hold (Extended JSON can)', 'NOT_FINITE');
      case 'bigint':
        return extended ? this.write(extendedForm(value)) : String(value);
      case 'object':
        return this.#object(value);
      default:
        return this.#reject(value, 'cannot be written as JSON', 'UNSUPPORTED_VALUE');
    }
  }

  #object(value: object): string {
    const { extended } = this.#options;
    if (value instanceof Decimal && !extended) return value.text;
    if (value instanceof Date && Number.isNaN(value.getTime()))
      return this.#reject(value, 'is not a date', 'NOT_A_DATE');
    if (this.#parents.includes(value)) return this.#reject(value, 'contains itself', 'TOO_DEEP');
    if (this.#parents.length >= DEEPEST)
      return this.#reject(value, `is nested more than ${DEEPEST} levels deep`, 'TOO_DEEP', { max: DEEPEST });
    this.#parents.push(value);
    const form = extended ? extendedForm(value) : plainForm(value);
    const text = form === undefined ? this.#container(value) : this.write(form);
    this.#parents.pop();
    const source = extended ? undefined : jsonSourceOf(value);
    return source !== undefined && text === stringifyJson(parseJson(source)) ? compact(source) : text;
  }

  #container(value: object): string {
    if (Array.isArray(value)) return `[${Array.from(value, (item, index) => this.#member(index, item)).join(',')}]`;
    if ('toJSON' in value && typeof value.toJSON === 'function') return this.write(value.toJSON());
    // A Map, a Set or a promise has no fields, and would come out as `{}`.
    if (Object.prototype.toString.call(value) !== '[object Object]') {
      return this.#reject(value, 'cannot be written as JSON', 'UNSUPPORTED_VALUE');
    }
    let text = '';
    for (const name of Object.keys(value)) {
      const field = (value as Row)[name];
      if (field !== undefined) text += `${text && ','}${JSON.stringify(name)}:${this.#member(name, field)}`;
    }
    return `{${text}}`;
  }

  #member(name: string | number, value: unknown): string {
    this.#path.push(name);
    const text = this.write(value);
    this.#path.pop();
    return text;
  }

  #reject(value: unknown, reason: string, reasonCode: string, facts?: Problem['facts']): string {
    if (this.#options.lenient) return JSON.stringify(showValue(value));
    throw rejectRow(reason, {
      field: this.#path.slice(0, 10).join('.') || undefined,
      value,
      reasonCode,
      ...(facts && { facts }),
    });
  }
}

/**
 * `JSON.stringify` that changes no value: a bigint or a `Decimal` is a bare number with all its digits, and
 * what JSON cannot hold, such as NaN, throws a `rejectRow` error.
 */
export function stringifyJson(value: unknown, options: StringifyOptions = {}): string {
  return isNative(value, 0) ? JSON.stringify(value) : new ExactWriter(options).write(value);
}

/** The very text that a value was parsed from, spaces included, if it remembers one and has not been changed. */
export function unchangedSource(value: object): string | undefined {
  const source = jsonSourceOf(value);
  return source !== undefined && stringifyJson(value, { lenient: true }) === compact(source) ? source : undefined;
}

/** Any value as text for a person: a scalar as it is, and all else as JSON. */
export const displayText = (value: unknown): string =>
  isScalar(value) ? toText(value) : stringifyJson(value, { lenient: true });
