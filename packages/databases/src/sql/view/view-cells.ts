import { toText } from '@rowpipe/core';
import { type Cell, type Cells, type Coercer, CoercionError } from '../../coercion/index.ts';
import { OUT_OF_SCOPE } from '../../contracts/index.ts';
import { columnOf } from '../columns.ts';
import type { SqlColumn, SqlTable } from '../table.ts';

const OUTSIDE = new CoercionError(OUT_OF_SCOPE.reason, OUT_OF_SCOPE.reasonCode);

const eachAfterAnd = (conditions: readonly string[] = []): string => conditions.map((one) => ` and ${one}`).join('');

/** The conditions of a table's view, to follow another one. `alias` is what the statement calls the table. */
export const andInView = ({ view }: SqlTable, alias: string): string => eachAfterAnd(view?.conditions(alias));

/** The same for its scope alone. */
export const andInScope = ({ view }: SqlTable, alias: string): string => eachAfterAnd(view?.inScope(alias));

/** The condition that a row is not in the scope, for a table that has a column of it. */
export const isOutside = ({ view }: SqlTable, alias: string): string =>
  `(${view?.inScope(alias).join(' and ')}) is not true`;

export const isScopeColumn = ({ scope }: SqlTable, { name }: SqlColumn): boolean =>
  scope !== undefined && Object.hasOwn(scope.values, name);

/** A column's coercer, such that a column of the scope takes no value but the scope's. */
export function confinedCoercer(table: SqlTable, column: SqlColumn, coerce: Coercer): Coercer {
  if (!isScopeColumn(table, column)) return coerce;
  const fixed = table.scope?.values[column.name] as Cell;
  return (value) => {
    const cell = value === '' ? null : coerce(value);
    return cell === null || (!(cell instanceof CoercionError) && toText(cell) === toText(fixed)) ? fixed : OUTSIDE;
  };
}

/** Whether a null counts as absent: the column gets a generated id, the scope's value, or a default that it needs. */
export function fillsNull(table: SqlTable, column: SqlColumn): boolean {
  if (column.autoIncrement || isScopeColumn(table, column)) return true;
  return table.view?.supplied.has(column) === true && (!column.nullable || table.primaryKey.includes(column.name));
}

/** The columns that a new row gets from the view, beside the given ones. */
export function addedColumns({ view }: SqlTable, given: readonly SqlColumn[]): SqlColumn[] {
  return [...(view?.supplied.keys() ?? [])].filter((column) => !given.includes(column));
}

/** Rows to insert, with the view's cells in place of the absent ones. */
export function withSupplied(
  table: SqlTable,
  given: readonly SqlColumn[],
  rows: readonly Cells[],
): { columns: readonly SqlColumn[]; rows: readonly Cells[] } {
  const { view } = table;
  if (!view?.supplied.size) return { columns: given, rows };
  const columns = [...given, ...addedColumns(table, given)];
  const supplies = columns.map((column) => view.supplied.get(column));
  const complete = (cells: Cells): Cells =>
    supplies.map((supply, at) => (cells[at] === undefined ? supply?.() : cells[at]));
  return { columns, rows: rows.map(complete) };
}

/** The column that holds the time of a row's last change, if the view has one. */
export function touchedColumn(table: SqlTable): SqlColumn | undefined {
  const name = table.generated?.touch;
  return name === undefined ? undefined : columnOf(table, name);
}
