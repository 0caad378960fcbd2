import { RowError } from '@rowpipe/databases/contracts';
import type { CoercedRow, Outcomes } from '../table-job.ts';

/** Says that rows cannot go together, though none need be at fault. */
export const tryFewer = (index?: number): RowError =>
  new RowError([{ reason: 'these rows depend on their order' }], index);

/**
 * Writes rows in their order, as many at a time as the database takes. After a refusal it goes on with the rows
 * before the position that the error gives, or with half as many, and after a success with twice as many. A row
 * is rejected only when it fails alone, so the outcome is that of writing one row after another.
 *
 * `write` must undo its work when it throws.
 */
export async function bisect(
  rows: readonly CoercedRow[],
  outcomes: Outcomes,
  write: (part: CoercedRow[]) => Promise<void>,
  refuse: (row: CoercedRow, rowError: RowError) => void,
  { known, suspects }: { known?: RowError; suspects?: ReadonlySet<CoercedRow> },
): Promise<void> {
  let size = rows.length;
  const marked = suspects?.size ? [...rows.keys()].filter((at) => suspects.has(rows[at])).reverse() : [];
  /** The next row to try alone: one that was suspected, or at which a refusal pointed. */
  let suspect = -1;
  let rowError = known;
  for (let start = 0; start < rows.length && !outcomes.stopped; rowError = undefined) {
    while ((marked.at(-1) ?? start) < start) marked.pop();
    if (suspect < start) suspect = marked.at(-1) ?? -1;
    const end =
      suspect === start ? start + 1 : Math.min(rows.length, start + size, suspect > start ? suspect : rows.length);
    try {
      if (rowError) throw rowError;
      await write(rows.slice(start, end));
      if (end - start === size) size *= 2;
      start = end;
    } catch (error) {
      if (!(error instanceof RowError)) throw error;
      if (end - start === 1 && !rowError) refuse(rows[start++], error);
      else if (error.index === undefined || error.index >= end - start) size = Math.ceil((end - start) / 2);
      else {
        suspect = start + error.index;
        // The next bad row is probably about as far off, and what is sent beyond it is sent in vain.
        size = Math.max(64, error.index * 4);
      }
    }
  }
}
