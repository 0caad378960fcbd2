import {
  DEFAULT_CHUNK_SIZE,
  invalidOption,
  messageOf,
  type Notice,
  noticeOf,
  type Report,
  Run,
  type RunOptions,
  type RunPlan,
} from '@rowpipe/core';
import { nameInScope, storeOf } from '@rowpipe/databases/contracts';
import type { ResumeOptions } from '../project/index.ts';
import { CHECKPOINT_VERSION, cannotGoOn, type JobState } from './checkpoints.ts';
import { claimJob } from './claim-job.ts';
import { hashOf, hashSettings, type ResumableJob } from './resumable-job.ts';
import { resumableSteps } from './resumable-steps.ts';
import { RowDigest } from './row-digest.ts';
import { TargetCheckpointStore } from './target-checkpoint-store.ts';
import { notingUnreadable } from './unreadable.ts';

const runPlan = (plan: RunPlan): Promise<Report> => new Run(plan).execute();

export function checkTransaction(transaction: RunOptions['transaction']): void {
  if (transaction !== 'run') return;
  const reason = "a run with transaction: 'run' commits nothing before its end, so there is nothing to resume";
  throw invalidOption('resume', reason, "Set transaction to 'row', which is the default here.", {
    options: ['transaction'],
  });
}

/** The resumable runs of one command. */
export class Resumption {
  readonly #restart: boolean;
  readonly #completed: TargetCheckpointStore[] = [];

  constructor({ restart = false }: ResumeOptions) {
    this.#restart = restart;
  }

  /** Runs a plan from the job's checkpoint, or from the start if it has none. */
  async run(plan: RunPlan, job: ResumableJob, execute = runPlan): Promise<Report> {
    const { transaction = 'row', chunkSize = DEFAULT_CHUNK_SIZE, signal, onReject, fieldFormats } = plan.options;
    checkTransaction(transaction);
    const store = storeOf(job.database, 'resume');
    const dryRun = plan.options.dryRun === true || plan.saver.dryRun === 'always';
    const id = await hashOf(nameInScope(job.name, store.scope));
    const fresh: JobState = {
      version: CHECKPOINT_VERSION,
      job: job.name,
      fingerprint: job.fingerprint,
      settings: await hashSettings({ ...job.settings, transaction, chunkSize, fieldFormats }),
      rejectPages: 0,
      closed: false,
    };
    const claim = await claimJob(store, { id, fresh, restart: this.#restart, dryRun, signal });
    const { checkpoint, rowsRead, closed } = claim.state;
    const changed = (): Error => cannotGoOn(job.name, 'its source gives other rows now', closed);
    const { createHash } = await import('node:crypto');
    const digest =
      job.fingerprint === undefined ? new RowDigest(createHash('sha256'), chunkSize, rowsRead, changed) : undefined;

    const checkpointStore = new TargetCheckpointStore({ store, id, claim, dryRun, job, digest, onReject });
    try {
      const report = await execute({
        ...plan,
        reader: notingUnreadable(digest?.watch(plan.reader, checkpoint?.finished ?? false) ?? plan.reader),
        transformers: resumableSteps(plan.transformers, (checkpoint?.chunks ?? 0) * chunkSize),
        options: { ...plan.options, transaction },
        checkpointStore,
      });
      await checkpointStore.settle();
      this.#completed.push(checkpointStore);
      return { ...report, notices: [...noticesOf(claim.state), ...report.notices] };
    } finally {
      await checkpointStore.release();
    }
  }

  /** Takes the command's report once all its runs have completed. It does not throw, since the rows are committed. */
  async close<R extends Report>(report: R): Promise<R> {
    const notices = [...report.notices];
    for (const checkpointStore of this.#completed.splice(0)) {
      await checkpointStore
        .close()
        .catch((error) => notices.push(noticeOf('CLEANUP_FAILED', `cleaning up failed: ${messageOf(error)}`)));
    }
    return { ...report, notices };
  }
}

function noticesOf({ checkpoint }: JobState): Notice[] {
  if (!checkpoint) return [];
  const rows = checkpoint.counts.read;
  const finished =
    'an earlier run has finished this job: the counts are its own, and no row was written now. Set restart to do it again';
  if (checkpoint.finished) return [noticeOf('ALREADY_FINISHED', finished, { rows, options: ['restart'] })];
  return [noticeOf('RESUMED', `resumed after ${rows} rows, which the counts include`, { rows })];
}
