import { foldName, listOf, matchName, RowpipeError, type Shape, suggestName } from '@rowpipe/core';
import type { Session, Table, TableColumn } from '@rowpipe/databases/contracts';

export type Names = string | readonly string[];

export async function describeTable(session: Session, name: string): Promise<Table> {
  const table = await session.describe(name);
  if (table) return table;
  const names = await session.tableNames();
  const advice = 'Create it first: a relation makes rows, but no tables.';
  const hint = names.length === 0 ? advice : `${suggestName(name, names)} If it is new, create it first.`;
  throw new RowpipeError('NOT_FOUND', `there is no table "${name}"`, { hint });
}

export const columnNames = (table: Table): string[] => table.columns.map(({ name }) => name);

export const columnNamed = (table: Table, name: string): TableColumn | undefined =>
  table.columns.find((column) => column.name === name);

/** The column that a name means, whatever its case. A collection has every field. */
export function findColumn(table: Table, name: string): string | undefined {
  return table.columns.length === 0 ? name : matchName(name, columnNames(table));
}

/** The columns that an option names, as the table spells them. */
export function columnsOf(table: Table, names: Names | undefined): string[] {
  return listOf(names).map((name) => {
    const column = findColumn(table, name);
    if (column !== undefined) return column;
    const hint = suggestName(name, columnNames(table));
    throw new RowpipeError('COLUMN_MISMATCH', `${table.name} has no column "${name}"`, { hint });
  });
}

/** The columns that tell a table's rows apart, if any do. */
export function identityOf(table: Table): readonly string[] | undefined {
  if (table.primaryKey.length > 0) return table.primaryKey;
  return table.uniqueKeys.find((key) => key.every((name) => !columnNamed(table, name)?.nullable));
}

export const sameNames = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((name, index) => foldName(name) === foldName(b[index]));

/** Whether a column is named as `category_id` is after `categories`. */
export function isNamedAfter(column: string, table: string): boolean {
  const stem = foldName(table.slice(table.lastIndexOf('.') + 1)).replace(/(?<=..)(?:ies|es|s|y)$/, '');
  return foldName(column).startsWith(stem);
}

export const fieldsOf = (shape: Shape): string[] | undefined => shape.columns?.map(({ name }) => name);

/** The one of these tables that has more of the fields than any other. */
export async function bestFitting(
  session: Session,
  tables: readonly string[],
  fields: readonly string[] = [],
): Promise<string | undefined> {
  const distinct = [...new Set(tables)];
  if (distinct.length < 2) return distinct[0];
  const scores: number[] = [];
  for (const name of distinct) {
    const table = await describeTable(session, name);
    scores.push(fields.filter((field) => findColumn(table, field) !== undefined).length);
  }
  const best = Math.max(...scores);
  return scores.indexOf(best) === scores.lastIndexOf(best) ? distinct[scores.indexOf(best)] : undefined;
}
