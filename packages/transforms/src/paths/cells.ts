import { type Row, rejectRow } from '@rowpipe/core';

/** Absent, null or empty text. */
export const isEmpty = (value: unknown): boolean => value === undefined || value === null || value === '';

/** Text that is empty or only white space. */
export function isBlankText(value: unknown): boolean {
  if (typeof value !== 'string') return false;
  if (value.length === 0) return true;
  // Most text starts with a visible ASCII character, and then it need not be trimmed.
  const first = value.charCodeAt(0);
  return (first <= 32 || first >= 127) && value.trim() === '';
}

export const isRow = (value: unknown): value is Row => typeof value === 'object' && value !== null;

/** Rejects what a source such as a JSON list can hold in place of a row. */
export function requireRow(value: unknown): Row {
  if (isRow(value)) return value;
  throw rejectRow('is not a row with fields', { value, reasonCode: 'NOT_AN_OBJECT' });
}
