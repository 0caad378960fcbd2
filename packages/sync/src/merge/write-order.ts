import type { ForeignKey } from '@rowpipe/databases/contracts';
import { columnOf } from '@rowpipe/databases/sql';
import type { ChangedTable } from './compare-table.ts';

/** A table, and how it is written in its turn. */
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
  const parents = (table: ChangedTable): ForeignKey[] => unmet(table).filter((key) => key.table !== table.target);
  const firm = (table: ChangedTable, keys: ForeignKey[]): ForeignKey | undefined =>
    keys.find((key) => looseColumns(table, key).length === 0);
  /** Follows the references that cannot be null, until they end or form a cycle. */
  const firmRoot = (table: ChangedTable, seen: Set<ChangedTable>): ChangedTable => {
    const key = firm(table, parents(table));
    return !key || seen.has(table) ? table : firmRoot(waiting.get(key.table) as ChangedTable, seen.add(table));
  };

  const turns: TableWrite[] = [];
  while (waiting.size > 0) {
    const all = [...waiting.values()];
    const table =
      all.find((one) => parents(one).length === 0) ??
      all.find((one) => !firm(one, parents(one))) ??
      firmRoot(all[0], new Set());
    const late = [...new Set(unmet(table).flatMap((key) => looseColumns(table, key)))];
    turns.push({ ...table, late, inRequiredCycle: firm(table, unmet(table)) !== undefined });
    waiting.delete(table.target);
  }
  return turns;
}
