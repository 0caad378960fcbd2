import { type Batch, problemsOf, type Reject, type Saved } from '@rowpipe/core';

/** Calls `write` for each row of a batch. A row for which it throws a `rejectRow` error becomes a reject. */
export function saveEach<T>({ rows, origins }: Batch<T>, write: (row: T) => void): Saved {
  const rejects: Reject[] = [];
  for (let index = 0; index < rows.length; index++) {
    try {
      write(rows[index]);
    } catch (error) {
      const problems = problemsOf(error);
      if (!problems) throw error;
      rejects.push({ origin: origins[index], problems, row: rows[index] });
    }
  }
  return { inserted: rows.length - rejects.length, rejects };
}
