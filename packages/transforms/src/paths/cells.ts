import { type Row, rejectRow } from '@rowpipe/core';

/** Absent, null or empty text. */
export const isEmpty = (value: unknown): boolean => value === undefined || value === null || value === '';

export const isRow = (value: unknown): value is Row => typeof value === 'object' && value !== null;

/** Rejects what a source such as a JSON list can hold in place of a row. */
export function requireRow(value: unknown): Row {
  if (isRow(value)) return value;
  throw rejectRow('is not a row with fields', { value });
}
