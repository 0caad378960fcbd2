import { type Column, is, isPlainObject } from '@rowpipe/core';
import { malformed } from './lines.ts';

/** A table as the server offers it. */
export interface TableSchema {
  readonly columns: readonly Column[];
  /** Its primary key; empty if it has none, or not all of it is offered. */
  readonly key: readonly string[];
}

const KINDS = 'text integer decimal float boolean date time datetime instant json uuid binary enum array other';
const DEEPEST_ARRAY = 8;

/** A type is written into `create table`, so nothing but known words and whole numbers may pass. */
function isColumnType(type: unknown, depth = 0): boolean {
  if (!isPlainObject(type) || !KINDS.split(' ').includes(type.kind as string)) return false;
  const { kind, length, precision, scale, bits, unsigned } = type;
  if (![length, precision, scale, bits].every((size) => size === undefined || Number.isSafeInteger(size))) return false;
  if (unsigned !== undefined && typeof unsigned !== 'boolean') return false;
  if (kind === 'integer' || kind === 'float') return typeof bits === 'number' && bits >= 1 && bits <= 64;
  if (kind === 'enum') return is.listOf(is.string).accepts(type.values);
  if (kind === 'array') return depth < DEEPEST_ARRAY && isColumnType(type.of, depth + 1);
  return kind !== 'other' || typeof type.name === 'string';
}

const isColumn = (column: unknown): boolean =>
  isPlainObject(column) && is.name.accepts(column.name) && isColumnType(column.type);

export function checkedSchema(value: unknown, source: string): TableSchema {
  const { columns, key } = Object(value);
  if (Array.isArray(columns) && columns.length > 0 && columns.every(isColumn) && Array.isArray(key)) {
    const names = new Set(columns.map(({ name }) => name));
    if (names.size === columns.length && key.every((name) => names.has(name))) return { columns, key };
  }
  throw malformed(source, "the table's columns are not valid");
}
