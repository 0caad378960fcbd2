import { type Batch, problemsOf, type Reject, type Saved } from '@rowpipe/core';
import type { OutputFile } from '@rowpipe/savers/file';

/** Writes the text of each row of a batch. A row for which `textOf` throws a `rejectRow` error is left out. */
export async function writeRows<T>(file: OutputFile, batch: Batch<T>, textOf: (row: T) => string): Promise<Saved> {
  const { rows, origins } = batch;
  const rejects: Reject[] = [];
  let text = '';
  for (let index = 0; index < rows.length; index++) {
    try {
      text += textOf(rows[index]);
    } catch (error) {
      const problems = problemsOf(error);
      if (!problems) throw error;
      rejects.push({ origin: origins[index], problems, row: rows[index] });
    }
  }
  await file.write(text);
  return { inserted: rows.length - rejects.length, rejects };
}
