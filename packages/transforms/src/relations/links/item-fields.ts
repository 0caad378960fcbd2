import {
  getField,
  isPlainObject,
  isScalar,
  listOf,
  type Origin,
  REJECT_FIELDS,
  type Row,
  rejectRow,
  toText,
} from '@rowpipe/core';
import { parseJson } from '@rowpipe/text/json';
import { FieldSwap } from '../matching/field-swap.ts';
import { isEmpty, type Key } from '../matching/keys.ts';
import type { RelateManyOptions } from './link-options.ts';

/** How a row holds the items of a many-to-many relation: a list, a delimited cell, or a field for each. */
export class ItemFields {
  /** Missing where numbered fields are as many as a row needs. */
  readonly names: readonly string[] | undefined;
  /** The name for messages. */
  readonly label: string;
  readonly #separator: string | undefined;
  /** Each field holds one item. */
  readonly #spread: boolean;

  constructor({ from, numbered, separator }: RelateManyOptions) {
    this.label = listOf(from)[0];
    this.#separator = separator;
    this.#spread = Boolean(numbered) || listOf(from).length > 1;
    if (typeof numbered === 'number') this.names = this.#numbered(numbered);
    else this.names = numbered ? undefined : listOf(from);
  }

  #numbered(length: number): string[] {
    return Array.from({ length }, (_, index) => `${this.label}${index + 1}`);
  }

  /** Those of the fields that hold items. */
  among(fields: readonly string[]): readonly string[] {
    const { names, label } = this;
    if (names) return names.filter((name) => fields.includes(name));
    const number = (field: string): string => field.slice(label.length);
    const numbered = fields.filter((field) => field.startsWith(label) && /^\d+$/.test(number(field)));
    return numbered.sort((a, b) => Number(number(a)) - Number(number(b)));
  }

  /** The items, trimmed and without empty ones. Nothing if the row has none of the fields. */
  read(row: Row, origin: Origin): unknown[] | undefined {
    let items: unknown[] | undefined;
    for (const name of this.names ?? this.among(Object.keys(row))) {
      const value = getField(row, name);
      if (value === undefined) continue;
      items ??= [];
      for (const item of this.#split(value, origin)) {
        const trimmed = typeof item === 'string' ? item.trim() : item;
        if (!isEmpty(trimmed)) items.push(trimmed);
      }
    }
    return items;
  }

  #split(value: unknown, { raw }: Origin): readonly unknown[] {
    if (typeof value !== 'string') return listOf(value);
    // A table of rejects holds the list of a JSON source as JSON text, whatever the separator.
    const wasList = value[0] === '[' && !this.#spread && REJECT_FIELDS.every((name) => name in Object(raw));
    if (this.#separator !== undefined) return (wasList && jsonList(value)) || value.split(this.#separator);
    if (this.#spread) return [value];
    return (value[0] === '[' && jsonList(value)) || value.split(',');
  }

  /** Gives a function that replaces the items by a list of ids. */
  replacer(as: string): (row: Row, ids: Key | undefined) => Row {
    const fixed = this.names && new FieldSwap(this.names, [as]);
    return (row, ids) => (fixed ?? new FieldSwap(this.among(Object.keys(row)), [as])).row(row, [ids]);
  }

  /** The fields for these items, and their values. Rejects what `read` would not give back. */
  write(items: readonly unknown[]): { names: readonly string[]; values: Key } {
    const names = this.names ?? this.#numbered(items.length);
    const separator = this.#separator;
    const field = this.label;
    const changed = items.find((item) => typeof item === 'string' && item !== item.trim());
    if (changed !== undefined) {
      throw rejectRow('would be read back without the spaces around it', {
        field,
        value: changed,
        reasonCode: 'WOULD_BE_MISREAD',
      });
    }
    if (this.#spread) {
      if (items.length <= names.length) return { names, values: names.map((_, index) => items[index] ?? null) };
      throw rejectRow(`has ${items.length} items, and there are fields for ${names.length}`, {
        field,
        code: 'LIMIT_EXCEEDED',
        reasonCode: 'TOO_LONG',
        facts: { max: names.length, unit: 'items' },
      });
    }
    if (separator === undefined) return { names, values: [items] };
    for (const value of items) {
      if (isPlainObject(value) || !isScalar(value))
        throw rejectRow('cannot be an item of a delimited cell', { field, value, reasonCode: 'NOT_A_SINGLE_VALUE' });
      // The end of an item and the start of the separator may also look like one.
      if (`${toText(value)}${separator}`.indexOf(separator) < toText(value).length)
        throw rejectRow(`contains the separator "${separator}"`, {
          field,
          value,
          reasonCode: 'CONTAINS_SEPARATOR',
          facts: { separator },
        });
    }
    return { names, values: [items.length > 0 ? items.map(toText).join(separator) : null] };
  }
}

function jsonList(text: string): unknown[] | undefined {
  try {
    return parseJson(text) as unknown[];
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
