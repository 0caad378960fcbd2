import { isPlainObject } from '@rowpipe/core';
import type { Document } from 'mongodb';
import { bsonTypeOf } from '../connection/driver.ts';

/** Whether the query language takes a field's name as it is, and not for a path or an operator. */
export const isPlainName = (field: string): boolean => field !== '' && !field.includes('.') && field[0] !== '$';

/** `$in` would run a regular expression, and refuses an object that looks like an operator. */
const needsEq = (value: unknown): boolean =>
  typeof value === 'object' && (isPlainObject(value) || value instanceof RegExp || bsonTypeOf(value) === 'BSONRegExp');

/** Matches the documents whose `path` equals one of the values, each of which is data. */
export function pathIn(path: string, values: readonly unknown[]): Document {
  const listed = { [path]: { $in: values.filter((value) => !needsEq(value)) } };
  const others = values.filter(needsEq).map((value) => ({ [path]: { $eq: value } }));
  return others.length === 0 ? listed : { $or: [listed, ...others] };
}

/** The same for a top-level field with any name. A null also matches a missing field. */
export function fieldIn(field: string, values: readonly unknown[]): Document {
  if (isPlainName(field)) return pathIn(field, values);
  const value = { $ifNull: [{ $getField: { $literal: field } }, null] };
  return { $expr: { $in: [value, { $literal: values }] } };
}

/** Matches at least the documents with one of these keys. */
export function keysIn(fields: readonly string[], keys: readonly (readonly unknown[])[]): Document {
  if (fields.length > 1 && fields.every(isPlainName)) {
    return { $or: keys.map((key) => Object.fromEntries(fields.map((field, at) => [field, { $eq: key[at] }]))) };
  }
  return allOf(
    ...fields.map((field, at) =>
      fieldIn(
        field,
        keys.map((key) => key[at]),
      ),
    ),
  );
}

export function allOf(...filters: readonly (Document | undefined)[]): Document {
  const given = filters.filter((filter) => filter !== undefined && Object.keys(filter).length > 0);
  return given.length > 1 ? { $and: given } : (given[0] ?? {});
}

const MOST_VALUES = 5000;
const MOST_BYTES = 4_000_000;

/** Cuts a list so that a query made of one part stays well under the size of a command. */
export function* queryParts<T>(items: readonly T[], sizeOf: (item: T) => number): Generator<T[]> {
  let start = 0;
  let bytes = 0;
  for (const [index, item] of items.entries()) {
    const size = sizeOf(item);
    if (index > start && (index - start === MOST_VALUES || bytes + size > MOST_BYTES)) {
      yield items.slice(start, index);
      start = index;
      bytes = 0;
    }
    bytes += size;
  }
  if (start < items.length) yield items.slice(start);
}
