import { type Batch, problemsOrThrow, type Reject, type Saved } from '@rowpipe/core';

/**
 * Calls `write` for each row of a batch. A row for which it throws a `rejectRow` error becomes a reject. It stops at
 * the reject that ends the run, since a stream could not take back the rows after it.
 */
export function saveEach<T>({ rows, origins }: Batch<T>, rejectsLeft: number, write: (row: T) => void): Saved {
  const rejects: Reject[] = [];
  let index = 0;
  for (; index < rows.length && rejects.length <= rejectsLeft; index++) {
    try {
      write(rows[index]);
    } catch (error) {
      rejects.push({ origin: origins[index], problems: problemsOrThrow(error), row: rows[index] });
    }
  }
  return { inserted: index - rejects.length, rejects };
}
