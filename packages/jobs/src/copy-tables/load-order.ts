import type { PlannedTable } from './plan-tables.ts';

/** The time of a smaller table goes to round trips more than to its rows. */
const LARGE_BYTES = 4_000_000;

const bytesOf = ({ source }: PlannedTable): number => source?.bytes ?? 0;

export const isLarge = (table: PlannedTable): boolean => bytesOf(table) >= LARGE_BYTES;

/** The largest first, each followed by its parents, so that the slowest indexes and foreign keys can start early. */
export function loadOrder(tables: readonly PlannedTable[]): PlannedTable[] {
  const largestFirst = tables.toSorted((a, b) => bytesOf(b) - bytesOf(a));
  const parentsOf = ({ definition }: PlannedTable): PlannedTable[] =>
    largestFirst.filter(({ target }) => definition?.foreignKeys.some(({ table }) => table === target));
  return [...new Set(largestFirst.flatMap((table) => (isLarge(table) ? [table, ...parentsOf(table)] : table)))];
}
