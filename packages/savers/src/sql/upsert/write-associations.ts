import { getField, type Problem, type Row } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { updateRows } from '@rowpipe/databases/sql';
import type { WriterParts } from '../load/writers.ts';

/** A row that has just been written, or found unchanged. */
export interface Owner {
  readonly row: Row;
  readonly stored?: Row;
  outcome: 'inserted' | 'updated' | 'unchanged' | 'skipped' | readonly Problem[];
}

/**
 * Writes the links and children of saved rows. A row whose links or children change becomes `updated`, and its `touch`
 * column gets the time. If they reject any rows, it gives those, and the caller must undo the whole write.
 */
export async function writeAssociations<T extends Owner>(
  { job: { session, table }, keys, associations }: WriterParts,
  saved: readonly T[],
  keyOf: (owner: T) => Cell[],
): Promise<(readonly [T, readonly Problem[]])[] | undefined> {
  const touched: Cell[][] = [];
  for (const [field, writer] of associations) {
    const having = saved.filter(({ row }) => getField(row, field) !== undefined);
    if (having.length === 0) continue;
    const { changed, problems } = await writer.write(
      having.map(({ row, stored, outcome }) => ({
        stored: stored as Row,
        value: row[field],
        isNew: outcome === 'inserted',
      })),
    );
    if (problems?.size) return [...problems].map(([at, found]) => [having[at], found]);
    for (const at of changed) {
      if (having[at].outcome !== 'unchanged') continue;
      having[at].outcome = 'updated';
      if (table.generated?.touch) touched.push(keyOf(having[at]));
    }
  }
  await updateRows(session, { table, key: keys.columns, values: [], rows: touched });
  return undefined;
}
