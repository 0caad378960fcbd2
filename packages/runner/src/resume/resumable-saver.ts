import { invalidOption, type Saver, type Sink, withMembers } from '@rowpipe/core';
import type { Session, Store } from '@rowpipe/databases/contracts';
import { isRepeatable, type ResumableJob } from './resumable-job.ts';
import type { TargetCheckpointStore } from './target-checkpoint-store.ts';
import type { Witnesses } from './witnesses.ts';

const ALL_AT_ONCE = 'nothing is committed before the end, so an interrupted run begins again at the first row';

interface SaverParts {
  readonly job: ResumableJob;
  readonly store: Store;
  readonly checkpointStore: TargetCheckpointStore;
  readonly witnesses: Witnesses;
}

function refusalOf({ undo = 'never' }: Sink<unknown>, session: Session, job: ResumableJob): Error | undefined {
  if (session.transactional && undo !== 'never') return undefined;
  const reason = 'the target cannot commit rows and their checkpoint together';
  const { longTransactions, transactionHint } = session.capabilities;
  if (longTransactions) return invalidOption('resume', reason, transactionHint);
  if (isRepeatable(job.saving)) return undefined;
  const hint = 'Set key, and do not let duplicates fail; or use transactions, which need a replica set.';
  return invalidOption('resume', `${reason}, so a chunk could be written twice`, hint);
}

/** A table's saver, held to what a checkpoint needs of it. */
export function resumableSaver(
  saver: Saver<unknown>,
  { job, store, checkpointStore, witnesses }: SaverParts,
): Saver<unknown> {
  return withMembers(saver, {
    async open(context) {
      const session = await store.session(context);
      const sink = await witnesses.open(saver, context, store);
      const refusal = refusalOf(sink, session, job);
      if (refusal) {
        await sink.abort?.();
        throw refusal;
      }
      // A saver that opens its tables on demand does not say so itself, and would empty them again on resuming.
      const transaction = job.saving.mode === 'overwrite' ? 'run' : sink.transaction;
      if (transaction === 'run' || sink.undo === 'abort') context.notice(ALL_AT_ONCE);
      checkpointStore.deferred = transaction === 'run' && !store.capabilities.longTransactions;
      return withMembers(sink, {
        transaction,
        save(batch) {
          if (store.capabilities.declaresTables) witnesses.observe(batch, context);
          return sink.save(batch);
        },
      });
    },
  });
}
