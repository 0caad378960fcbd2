import { compareDecimals, Decimal, getField, plainDecimal, type Row, rejectRow, showValue } from '@rowpipe/core';
import { fromBson, nanosecondsOf } from '@rowpipe/databases/mongodb';
import type { TableRules } from '../table/index.ts';

interface Moment {
  /** A number, such as a version, cannot be compared with a time, since its unit is unknown. */
  readonly kind: 'time' | 'number';
  readonly decimal: string;
}

function momentOf(value: unknown): Moment | undefined {
  if (value instanceof Date) return momentOf(value.toJSON());
  if (!['string', 'number', 'bigint'].includes(typeof value) && !(value instanceof Decimal)) return undefined;
  const time = nanosecondsOf(String(value));
  if (time !== undefined) return { kind: 'time', decimal: String(time) };
  const decimal = plainDecimal(String(value));
  return decimal === undefined ? undefined : { kind: 'number', decimal };
}

/** Whether a document's time is later than the stored one's. Throws a reject if that cannot be told. */
export function isNewer(document: Row, stored: Row, { timestamp }: TableRules): boolean {
  if (!timestamp) return true;
  const { field, column } = timestamp;
  const value = fromBson(getField(document, field)) ?? null;
  if (value === null || value === '') return false;
  const moment = momentOf(value);
  if (!moment) throw rejectRow('is not an ISO 8601 time or a number', { field, value, reasonCode: 'NOT_A_DATE' });
  const storedValue = fromBson(getField(stored, column)) ?? null;
  if (storedValue === null || storedValue === '') return true;
  const storedMoment = momentOf(storedValue);
  if (storedMoment?.kind !== moment.kind) {
    throw rejectRow(`cannot be compared with the stored ${column}, ${showValue(storedValue)}`, {
      field,
      value,
      reasonCode: 'NOT_COMPARABLE',
      facts: { column },
    });
  }
  return compareDecimals(moment.decimal, storedMoment.decimal) > 0;
}
