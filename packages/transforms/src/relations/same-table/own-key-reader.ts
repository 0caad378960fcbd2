import { isScalar, matchName, type Row } from '@rowpipe/core';
import { isEmpty, type Key } from '../matching/keys.ts';

export type KeyReader = (row: Row) => Key | undefined;

/** Reads a row's own values for columns of the table that it is bound for, if it has them all. */
export function ownKeyReader(columns: readonly string[], takesEmpty = false): KeyReader {
  const fields = [...columns];
  return (row) => {
    const key = columns.map((column, index) => {
      if (!Object.hasOwn(row, fields[index])) fields[index] = matchName(column, Object.keys(row)) ?? column;
      return Object.hasOwn(row, fields[index]) ? row[fields[index]] : undefined;
    });
    if (takesEmpty) return key.includes(undefined) ? undefined : key;
    return key.some(isEmpty) || !key.every(isScalar) ? undefined : key;
  };
}
