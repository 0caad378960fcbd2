import { isPlainObject, type Row, setField } from '@rowpipe/core';

/** A row without its nulls and empty texts, which a schema would take for values. */
export function withoutEmpty<T>(row: T): T {
  if (!isPlainObject(row)) return row;
  const filled: Row = {};
  for (const name in row) if (row[name] !== null && row[name] !== '') setField(filled, name, row[name]);
  return filled as T;
}
