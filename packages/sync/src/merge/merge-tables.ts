import { RowpipeError } from '@rowpipe/core';
import type { TableReport } from '../client/sync-report.ts';
import { hashRows } from '../hash/table-hasher.ts';
import { type ChangedTable, compareTable } from './compare-table.ts';
import { clearCyclicReferences, deleteRows, tryDeletingEarly } from './delete-rows.ts';
import { type FetchedTable, storedRows } from './fetched-table.ts';
import { freeUniqueValues } from './free-unique-values.ts';
import { countRows, type MergeContext, save } from './merge-context.ts';
import { type TableWrite, writeOrder } from './write-order.ts';
import { writeLateColumns, writeRows } from './write-rows.ts';

/** Thrown to roll a dry run back. */
const REHEARSED = Symbol('rehearsed');

function reportOf({ name, target, local, rows, summary }: FetchedTable, all: readonly ChangedTable[]): TableReport {
  const changed = all.find((one) => one.name === name);
  const action = !rows ? 'none' : !local ? 'created' : changed?.key.length ? 'merged' : 'replaced';
  const counts = { inserted: rows?.count ?? 0, updated: 0, unchanged: rows ? 0 : summary.count, deleted: 0 };
  return { name, table: target, action, transferred: rows?.count ?? 0, ...counts, ...changed?.counts };
}

/** Parents first for the writes, children first for the deletions. */
async function applyChanges(context: MergeContext, tables: readonly TableWrite[]): Promise<void> {
  const keyed = tables.filter(({ key }) => key.length > 0);
  const toPrune: TableWrite[] = [];
  for (const table of keyed.toReversed()) {
    if (table.counts.deleted > 0 && !(await tryDeletingEarly(context, table))) toPrune.push(table);
  }
  for (const table of toPrune) await clearCyclicReferences(context, table);
  const freed = new Set<TableWrite>();
  for (const table of keyed.toReversed()) if (await freeUniqueValues(context, table)) freed.add(table);
  // An index here may be stricter than the server's, and so have taken a value from a row that is to keep it.
  // Writing every row makes that fail, where the row would otherwise keep its temporary value.
  const toWrite = tables.map((table) => (freed.has(table) ? { ...table, changed: table.rows } : table));
  await writeRows(context, toWrite);
  for (const table of toWrite) await writeLateColumns(context, table);
  for (const table of toPrune) await deleteRows(context, table);
}

/** Reads a table back, since cascades, triggers, collations and column types all have a say in what it holds. */
async function verify(context: MergeContext, table: FetchedTable): Promise<void> {
  const { database, hasher, signal } = context;
  const { target, summary, schema, rows } = table;
  const stored = rows && (await hashRows(hasher, schema.columns, storedRows(database, table, signal)));
  const count = stored?.count ?? (await countRows(context, target));
  if (count !== summary.count) {
    const hint =
      "A cascade, a trigger or a key here does not fit the server's rows, or the table was written meanwhile.";
    const message = `table ${target} would have ${count} rows, and the server's has ${summary.count}`;
    throw new RowpipeError('CONSTRAINT_VIOLATION', message, { hint });
  }
  if (stored && stored.hash !== summary.hash) {
    context.notice(
      `table ${target} still differs from the server's, so each sync will fetch it: a column's type or collation, or a trigger, changes its values`,
      { code: 'TABLE_STILL_DIFFERS', facts: { table: target } },
    );
  }
}

/** Makes the tables equal to the server's, in one transaction. */
export async function mergeTables(
  tables: readonly FetchedTable[],
  outer: MergeContext,
  dryRun: boolean,
): Promise<TableReport[]> {
  const changed: ChangedTable[] = [];
  const merge = async (context: MergeContext): Promise<void> => {
    for (const table of tables) {
      const { name, target, local, rows, schema } = table;
      const creating = schema.key.length > 0 ? ({ key: schema.key, onDuplicate: 'fail' } as const) : {};
      if (rows && local) changed.push(await compareTable(context, { ...table, local, rows }));
      else if (rows) await save(context, rows.reader(name, schema.columns), target, creating);
    }
    await applyChanges(context, writeOrder(changed));
    for (const table of tables) await verify(context, table);
    context.signal.throwIfAborted();
    if (dryRun) throw REHEARSED;
  };
  outer.signal.throwIfAborted();
  try {
    if (tables.some(({ rows }) => rows)) await outer.database.transaction((database) => merge({ ...outer, database }));
  } catch (error) {
    if (error !== REHEARSED) throw error;
  }
  return tables.map((table) => reportOf(table, changed));
}
