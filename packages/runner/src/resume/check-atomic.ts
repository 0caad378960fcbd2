import { invalidOption, type Sink } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { isRepeatable, type ResumableJob } from './resumable-job.ts';

/** Refuses a target that cannot commit rows together with their checkpoint, unless saving a row twice does no harm. */
export function checkAtomic({ undo = 'never' }: Sink<unknown>, session: Session, job: ResumableJob): void {
  if (session.transactional && undo !== 'never') return;
  const reason = 'the target cannot commit rows and their checkpoint together';
  const { longTransactions, transactionHint } = session.capabilities;
  if (longTransactions) throw invalidOption('resume', reason, transactionHint);
  if (isRepeatable(job.saving)) return;
  const hint = 'Set key, and do not let duplicates fail; or use transactions, which need a replica set.';
  throw invalidOption('resume', `${reason}, so a chunk could be written twice`, hint, { options: ['key'] });
}
