import { getField, invalidOption, listOf, type Row, type StepContext } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { exactKey, keyOf } from '../matching/keys.ts';
import { columnsOf, describeTable } from '../matching/schema.ts';
import { isTyped, TableFormats } from '../matching/table-formats.ts';
import { without } from './id-lists.ts';
import type { RelateManyOptions } from './link-options.ts';

/** The row's list, except that no ids are no change to a stored null. */
export const replaceIds = (stored: unknown, given: unknown): unknown =>
  stored === null && listOf(given).length === 0 ? null : given;

/** A stored list of ids, followed by those that it lacks. */
export function addIds(stored: unknown, given: unknown): unknown {
  const known = listOf(stored ?? undefined);
  const added = without(listOf(given ?? undefined), known);
  return added.length === 0 && stored !== undefined ? stored : [...known, ...added];
}

/**
 * `mode: 'add'` for ids that are kept in the row, where the saver does not do the adding. It replaces the field, so
 * the ids that it holds already are put before the new ones.
 */
export async function storedListAdder(
  session: Session,
  field: string,
  { owner, key }: RelateManyOptions,
  context: StepContext,
): Promise<(rows: Row[]) => Promise<void>> {
  if (!owner || !key) {
    const hint = 'Set owner to the table or collection that the rows are saved to, and key to their key.';
    throw invalidOption('relateMany', "without a pivot, mode: 'add' has to read the stored list", hint);
  }
  const table = await describeTable(session, owner);
  const [match, columns] = [columnsOf(table, key), columnsOf(table, field)];
  const typed = match.filter((_, at) => isTyped(context.shape, listOf(key)[at]));
  const formats = await TableFormats.open(table, typed, context);
  return async (rows) => {
    if (rows.length === 0) return;
    const keys = rows.map((row) => formats.keyOrNulls(match, keyOf(row, listOf(key))));
    const found = await session.find(table.name, match, keys, { columns });
    const lists = new Map<string | number, readonly unknown[]>();
    for (const [index, row] of rows.entries()) {
      const ids = getField(row, field);
      if (!Array.isArray(ids)) continue;
      const stored =
        lists.get(exactKey(keys[index])) ?? listOf(getField(found[index][0] ?? {}, columns[0]) ?? undefined);
      const all = [...stored, ...without(ids, stored)];
      lists.set(exactKey(keys[index]), all);
      rows[index] = { ...row, [field]: all };
    }
  };
}
