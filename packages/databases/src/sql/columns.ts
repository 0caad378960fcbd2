import { type ColumnType, matchName, type Problem, unknownColumn } from '@rowpipe/core';
import type { CoercionError } from '../coercion/index.ts';
import type { SqlColumn, SqlTable } from './table.ts';

/** The column with this name, or the only one that differs from it in case, spaces and punctuation alone. */
export function findColumn(table: SqlTable, name: string): SqlColumn | undefined {
  const found = matchName(name, columnNames(table.columns));
  return table.columns.find((column) => column.name === found);
}

export function columnOf(table: SqlTable, name: string): SqlColumn {
  const column = findColumn(table, name);
  if (column) return column;
  throw unknownColumn(`table ${table.name} has no column "${name}"`, name, columnNames(table.columns));
}

export const columnNames = (columns: readonly SqlColumn[]): string[] => columns.map(({ name }) => name);

export function coercionProblem(
  field: string,
  value: unknown,
  { reason, reasonCode, facts }: CoercionError,
  column: SqlColumn,
): Problem {
  return {
    field,
    value,
    reason: `${reason} (column ${column.name} is ${column.declared})`,
    reasonCode,
    ...(facts && { facts }),
  };
}

/** Whether an index of the table finds rows by these columns. */
export function isIndexed(table: SqlTable, key: readonly SqlColumn[]): boolean {
  const names = columnNames(key);
  return table.indexes.some((index) => index.slice(0, names.length).every((name) => names.includes(name)));
}

/** Whether no two rows can have the same values in these columns. */
export function isUnique(table: SqlTable, key: readonly SqlColumn[]): boolean {
  const names = columnNames(key);
  return table.uniqueKeys.some((unique) => unique.every((name) => names.includes(name)));
}

export const refersToItself = (table: SqlTable): boolean => table.foreignKeys.some((key) => key.table === table.name);

/** A column that rowpipe adds to a staging table. */
export function ownColumn(name: string, type: ColumnType, declared: string): SqlColumn {
  return {
    name,
    type,
    declared,
    nullable: true,
    hasDefault: false,
    autoIncrement: false,
    computed: false,
    exactMatch: true,
  };
}
