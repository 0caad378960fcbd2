import { RowpipeError } from '@rowpipe/core';
import type { StoredRun } from '../history/index.ts';

export const cannotRetry = (id: number, reason: string, hint?: string): RowpipeError =>
  new RowpipeError('UNSAFE_OPERATION', `run ${id} cannot be retried: ${reason}`, { hint });

export const byHand = (id: number): string =>
  `To import its rejects yourself, get them with: rowpipe runs ${id} --rejects FILE`;

const hasWritten = ({ status, parts }: StoredRun): boolean =>
  status === 'interrupted' || status === 'unknown' || parts.some(({ counts }) => counts.inserted + counts.updated > 0);

/**
 * Of an import and its retries, oldest first, the run whose rejects are still outstanding. `repeatable` says that
 * the importers have keys, so that a retry whose outcome nobody knows does no harm when it is made again.
 */
export function retryBase([first, ...later]: readonly StoredRun[], repeatable: (run: StoredRun) => boolean): StoredRun {
  const { id, kind, status, dryRun } = first;
  if (kind !== 'import') throw cannotRetry(id, 'it is an export', 'Export again.');
  if (dryRun) throw cannotRetry(id, 'it was a dry run');
  if (status === 'running') throw cannotRetry(id, 'it is still running');
  if (status !== 'completed') {
    throw cannotRetry(id, 'it did not complete, so its rejects are not all that is missing', 'Import again.');
  }
  const retries = later.filter((run) => !run.dryRun);
  const live = retries.find((run) => run.status === 'running');
  if (live) throw cannotRetry(id, `run ${live.id} is retrying it now`);
  const base = retries.findLast((run) => run.status === 'completed') ?? first;
  const doubtful = retries.find((run) => run.id > base.id && hasWritten(run));
  if (!doubtful || repeatable(base)) return base;
  const reason = `its retry, run ${doubtful.id}, may have saved rows, and without a key they would be saved twice`;
  throw cannotRetry(id, reason, byHand(base.id));
}
