import { RowpipeError } from '@rowpipe/core';
import { canonicalText } from '@rowpipe/databases/canonical';
import { sentColumns, storedRows } from './fetched-table.ts';
import { type MergeContext, save, withSession } from './merge-context.ts';
import type { TableWrite } from './write-order.ts';

const KEYS_IN_MEMORY = 500_000;

/** Deletes the stored rows that the server lacks. The stream was complete, so no rows really means an empty table. */
export async function deleteRows(context: MergeContext, table: TableWrite): Promise<void> {
  const { name, target, key, rows } = table;
  await save(context, rows.reader(name, sentColumns(table, key)), target, { mode: 'prune', key, allowEmpty: true });
}

/**
 * Deletes before the writes, which frees the rows' unique values, if no row refers to them. It is not tried where
 * that would cascade, since the rows reached may be about to get another parent.
 */
export async function tryDeletingEarly(context: MergeContext, table: TableWrite): Promise<boolean> {
  const { local } = table;
  if (local.uniqueKeys.length < 2 && !local.hasOtherUnique) return false;
  const references = await withSession(context, (session) => session.referencesTo(local.name));
  if (references.some(({ key }) => key.onDelete !== 'restrict')) return false;
  try {
    await deleteRows(context, table);
    return true;
  } catch (error) {
    if (error instanceof RowpipeError && error.code === 'CONSTRAINT_VIOLATION') return false;
    throw error;
  }
}

function shareOf(text: string, shares: number): number {
  let sum = 0;
  for (let at = 0; at < text.length; at++) sum = (sum * 31 + text.charCodeAt(at)) % 1_000_003;
  return sum % shares;
}

/** Sets to null the references among rows that are to be deleted. It holds only part of the server's keys at a time. */
export async function clearCyclicReferences(context: MergeContext, table: TableWrite): Promise<void> {
  const { name, target, local, key, late, rows } = table;
  // The saver does this itself for references within a table.
  if (!local.foreignKeys.some((one) => one.table !== target && one.columns.some((column) => late.includes(column))))
    return;
  const keyText = canonicalText(sentColumns(table, key));
  const nulls = Object.fromEntries(sentColumns(table, late).map((column) => [column.name, null]));
  const toDelete = context.newFile();
  const shares = Math.max(1, Math.ceil(rows.count / KEYS_IN_MEMORY));
  for (let share = 0; share < shares; share++) {
    const isInShare = (text: string): boolean => shareOf(text, shares) === share;
    const kept = new Set<string>();
    for await (const batch of rows.batches()) for (const text of batch.map(keyText).filter(isInShare)) kept.add(text);
    for await (const stored of storedRows(context.database, table, context.signal)) {
      const gone = stored.rows.filter((row) => isInShare(keyText(row)) && !kept.has(keyText(row)));
      await toDelete.add(gone.map((row) => ({ ...row, ...nulls })));
    }
  }
  await save(context, toDelete.reader(name, sentColumns(table, [...key, ...late])), target, { key, updateOnly: true });
}
