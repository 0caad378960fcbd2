import { getField, problemsOf, type Row, rejectRow } from '@rowpipe/core';
import type { Key } from '@rowpipe/databases/mongodb';
import type { Job } from './job.ts';

/** An encoded document's key. Throws a reject if it has none. */
export function keyOf(document: Row, fields: readonly string[]): Key {
  return fields.map((field) => {
    const value = getField(document, field) ?? null;
    if (value === null) throw rejectRow('is part of the key, and has no value', { field, reasonCode: 'KEY_MISSING' });
    // MongoDB matches a list by any one of its items, so a list identifies nothing.
    if (Array.isArray(value))
      throw rejectRow('is a list, which cannot be a key', { field, value, reasonCode: 'NOT_A_SINGLE_VALUE' });
    return value;
  });
}

/** The key of a row that will not be saved, if it has a usable one. */
export function salvageKey({ rules, encoder }: Job, row: Row | undefined): Key | undefined {
  try {
    const fields = row && Object.fromEntries(rules.key.map((field) => [field, getField(Object(row), field)]));
    return fields && keyOf(encoder.document(fields), rules.key);
  } catch (error) {
    if (!problemsOf(error)) throw error;
    return undefined;
  }
}
