import { getField, isPlainObject, type Row } from '@rowpipe/core';
import type { Document, IndexDescriptionInfo } from 'mongodb';
import { identityOf } from '../values/identity.ts';
import { allOf, pathIn, queryParts } from './filters.ts';

/** The values that an index on a path holds for a document: each item of a list, and null for a missing field. */
function valuesAt(value: unknown, path: readonly string[]): unknown[] {
  if (path.length === 0) return Array.isArray(value) && value.length > 0 ? value : [value ?? null];
  const [name, ...rest] = path;
  if (!Array.isArray(value)) return isPlainObject(value) ? valuesAt(getField(value, name), rest) : [null];
  const byPosition = /^\d+$/.test(name) ? valuesAt(value[Number(name)], rest) : [];
  return value.length === 0 ? [null] : [...byPosition, ...value.flatMap((item) => valuesAt(item, path))];
}

/** Filters that match at least the stored documents with which these would collide in a unique index. */
export function* conflictFilters(index: IndexDescriptionInfo, documents: readonly Row[]): Generator<Document> {
  const paths = Object.keys(index.key);
  const steps = paths.map((path) => path.split('.'));
  const present = index.sparse ? { $or: paths.map((path) => ({ [path]: { $exists: true } })) } : undefined;
  const keys = documents.map((document) => steps.map((path) => valuesAt(document, path)));
  for (const part of queryParts(keys, (key) => identityOf(key).length * 3 + paths.length * 100)) {
    const equal =
      paths.length === 1
        ? pathIn(paths[0], part.flat(2))
        : { $or: part.map((key) => allOf(...paths.map((path, at) => pathIn(path, key[at])))) };
    yield allOf(equal, present, index.partialFilterExpression);
  }
}
