import { dependencyGroups } from '@rowpipe/core';
import type { ForeignKey } from '@rowpipe/databases/contracts';
import { columnOf } from '@rowpipe/databases/sql';
import type { ChangedTable } from './compare-table.ts';

/** A table in its place in the order of writing. */
export interface TableWrite extends ChangedTable {
  /** Columns that may refer to rows which come later. They are filled in once all rows are there. */
  readonly late: readonly string[];
  /** One of those columns cannot be null meanwhile, so its rows can only be written in the right order. */
  readonly inRequiredCycle: boolean;
}

/** The columns of a foreign key that can be null for a while, which turns its check off. */
function looseColumns({ local, key, names }: ChangedTable, { columns }: ForeignKey): string[] {
  if (key.length === 0) return [];
  return columns
    .map((name) => columnOf(local, name))
    .filter(({ name, nullable, computed }) => nullable && !computed && names.includes(name))
    .map(({ name }) => name);
}

/** Parents before their children. A cycle is opened at references that can be null, if it has any. */
export function writeOrder(tables: readonly ChangedTable[]): TableWrite[] {
  const waiting = new Map(tables.map((table) => [table.target, table]));
  const unmet = (table: ChangedTable): ForeignKey[] => table.local.foreignKeys.filter((key) => waiting.has(key.table));
  const isFirm = (table: ChangedTable, key: ForeignKey): boolean => looseColumns(table, key).length === 0;
  const parentsAmong = (others: readonly ChangedTable[], keys: readonly ForeignKey[]): ChangedTable[] =>
    others.filter(({ target }) => keys.some((key) => key.table === target));
  const firmKeys = (table: ChangedTable): ForeignKey[] => unmet(table).filter((key) => isFirm(table, key));

  const order = dependencyGroups(tables, (table) => parentsAmong(tables, unmet(table))).flatMap((cycle) =>
    dependencyGroups(cycle, (table) => parentsAmong(cycle, firmKeys(table))).flat(),
  );
  return order.map((table) => {
    const late = [...new Set(unmet(table).flatMap((key) => looseColumns(table, key)))];
    const inRequiredCycle = firmKeys(table).length > 0;
    waiting.delete(table.target);
    return { ...table, late, inRequiredCycle };
  });
}
