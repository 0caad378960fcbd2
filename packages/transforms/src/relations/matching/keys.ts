import { getField, pack, type Row, setField, toText } from '@rowpipe/core';

/** The values by which a row is looked for, one for each column. */
export type Key = readonly unknown[];

export const isEmpty = (value: unknown): boolean => value === null || value === undefined || value === '';

export const keyOf = (row: Row, fields: readonly string[]): unknown[] => fields.map((field) => getField(row, field));

export function rowOf(fields: readonly string[], key: Key): Row {
  const row: Row = {};
  for (let at = 0; at < fields.length; at++) setField(row, fields[at], key[at]);
  return row;
}

/** What a message shows of a key. */
export const shownKey = (key: Key): unknown => (key.length === 1 ? key[0] : key);

/** A map key that is equal only for equal values of equal types, which every database treats alike. */
export function exactKey(key: Key): string | number {
  const value = key[0];
  const bare = typeof value === 'number' || (typeof value === 'string' && value[0] !== '[');
  return key.length === 1 && bare ? value : pack(key);
}

/** Equal for values that are written alike, such as 7 and "7". */
export function textKey(key: Key): string {
  return key.length === 1 ? toText(key[0]) : JSON.stringify(key.map(toText));
}

/** Equal for texts that a lenient collation may deem equal. Only ever a hint: the database decides. */
export function looseKey(text: string): string {
  // Most keys are their own loose form, and giving them back saves a copy of each.
  if (/^[!-@[-~]*$/.test(text)) return text;
  const plain = /[^ -~]/.test(text) ? text.normalize('NFKD').replace(/\p{M}/gu, '') : text;
  return plain.toLowerCase().trimEnd();
}

/** Adds to the list that a map holds under a key. */
export function addTo<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}
