import assert from 'node:assert/strict';
import { from, type Reader, type Report, type Row, RowpipeError, type Saver, type Transformer } from '@rowpipe/core';

export type Ending = 'completed' | 'failed' | 'cancelled';

export const ENDINGS: readonly Ending[] = ['completed', 'failed', 'cancelled'];

/** Reads batches as a table does: with columns declared, which are the fields of `like`. */
export function tableReader(
  like: readonly Row[],
  batches: Iterable<readonly Row[]> | AsyncIterable<readonly Row[]>,
): Reader {
  return {
    async *read({ describe }) {
      describe({ columns: [...new Set(like.flatMap(Object.keys))].map((name) => ({ name })) });
      for await (const rows of batches) yield { rows };
    },
  };
}

/** Runs rows to the given ending, which comes once the saver has had them all, and gives the report. */
export async function runTo(
  ending: Ending,
  rows: readonly Row[],
  steps: readonly Transformer[],
  saver: Saver,
): Promise<Report> {
  const stop = new AbortController();
  function* batches(): Generator<readonly Row[]> {
    yield rows;
    if (ending === 'failed') throw new Error('the source broke off');
  }
  const report = await from(tableReader(rows, batches()))
    .through(...steps)
    .to(saver, {
      maxErrors: Number.POSITIVE_INFINITY,
      signal: stop.signal,
      onProgress: () => ending === 'cancelled' && stop.abort(),
    })
    .catch((error) => {
      const expected = ending === 'failed' ? 'READ_FAILED' : 'CANCELLED';
      if (error instanceof RowpipeError && error.code === expected && error.report) return error.report;
      throw error;
    });
  assert.equal(report.status, ending);
  return report;
}
