import { matchName, RowpipeError, suggestName, unknownColumn } from '@rowpipe/core';
import type { Session } from './session.ts';
import type { Table } from './table.ts';

/** A table that an option of `owner` names. */
export async function tableNamed(owner: string, session: Session, name: string): Promise<Table> {
  const table = await session.describe(name);
  if (table) return table;
  const hint = suggestName(name, await session.tableNames());
  throw new RowpipeError('NOT_FOUND', `${owner}: there is no table "${name}"`, { hint });
}

/** The table's own name for a column that an option of `owner` names. A collection has every field. */
export function columnNameIn(owner: string, table: Table, name: string): string {
  const names = table.columns.map((column) => column.name);
  const found = names.length === 0 ? name : matchName(name, names);
  if (found !== undefined) return found;
  throw unknownColumn(`${owner}: ${table.name} has no column "${name}"`, name, names);
}
