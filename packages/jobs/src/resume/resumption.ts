import {
  asSaver,
  DEFAULT_CHUNK_SIZE,
  invalidOption,
  messageOf,
  type Notice,
  type Reject,
  type Report,
  Run,
  type RunOptions,
  type RunPlan,
  type Saver,
  type Sink,
} from '@rowpipe/core';
import { type Store, storeOf } from '@rowpipe/stores/databases';
import { CHECKPOINT_VERSION, cannotGoOn, type JobState } from './checkpoints.ts';
import { claimJob } from './claim-job.ts';
import { hashOf, hashSettings, type ResumableJob, type ResumeOptions } from './resumable-job.ts';
import { resumableSteps } from './resumable-steps.ts';
import { RowDigest } from './row-digest.ts';
import { TargetLedger } from './target-ledger.ts';
import { withMembers } from './with-members.ts';
import { Witnesses } from './witnesses.ts';

const ALL_AT_ONCE = 'nothing is committed before the end, so an interrupted run begins again at the first row';

/** The resumable runs of one command. */
export class Resumption {
  readonly #restart: boolean;
  readonly #completed: TargetLedger[] = [];

  /** Checks the options at once. */
  constructor({ restart = false, transaction }: ResumeOptions & Pick<RunOptions, 'transaction'>) {
    if (transaction === 'run') {
      const reason = "a run with transaction: 'run' commits nothing before its end, so there is nothing to resume";
      throw invalidOption('resume', reason, 'Leave out one of the two.');
    }
    this.#restart = restart;
  }

  /** Runs a plan from the job's checkpoint, or from the start if it has none. */
  async run(plan: RunPlan, job: ResumableJob): Promise<Report> {
    const { transaction = 'row', chunkSize = DEFAULT_CHUNK_SIZE, signal, onReject } = plan.options;
    const store = storeOf(job.database, 'resume');
    const dryRun = plan.options.dryRun === true || plan.saver.dryRun === 'always';
    const id = await hashOf(job.name);
    const fresh: JobState = {
      version: CHECKPOINT_VERSION,
      job: job.name,
      fingerprint: job.fingerprint,
      settings: await hashSettings({ ...job.settings, transaction, chunkSize }),
      rejectPages: 0,
      witnesses: [],
      closed: false,
    };
    const claim = await claimJob(store, { id, fresh, restart: this.#restart, dryRun, signal });
    const { checkpoint, rowsRead, closed } = claim.state;
    const witnesses = new Witnesses(claim.state.witnesses);
    const changed = (): Error => cannotGoOn(job.name, 'its source gives other rows now', closed);
    const { createHash } = await import('node:crypto');
    const digest =
      job.fingerprint === undefined ? new RowDigest(createHash('sha256'), chunkSize, rowsRead, changed) : undefined;

    let rejectsSink: Sink | undefined;
    const ledger = new TargetLedger({
      ...{ store, id, claim, dryRun },
      extras: ({ chunks, finished }) => ({
        rowsRead: digest?.upTo(chunks, finished),
        witnesses: finished ? [] : witnesses.list,
      }),
      async replay(rejects: readonly Reject[]) {
        // The command that closed the job has told of them, and its history has them.
        if (!closed) for (const reject of rejects) await onReject?.(reject);
        return rejectsSink?.undo !== 'transaction';
      },
    });
    const rejects = plan.options.rejects && asSaver(plan.options.rejects);
    const openRejects: Saver['open'] = async (context) => {
      const sink = await (rejects as Saver).open(context);
      rejectsSink = sink;
      // The run that took over writes them all, and may have done so by now.
      return withMembers(sink, { commit: () => (ledger.superseded ? sink.abort?.() : sink.commit?.()) });
    };
    try {
      const report = await new Run({
        ...plan,
        reader: digest?.watch(plan.reader, checkpoint?.finished ?? false) ?? plan.reader,
        transformers: resumableSteps(plan.transformers, (checkpoint?.chunks ?? 0) * chunkSize),
        saver: resumableSaver(plan.saver, { job, store, ledger, witnesses }),
        options: { ...plan.options, transaction, rejects: rejects && withMembers(rejects, { open: openRejects }) },
        ledger,
      }).execute();
      await ledger.settle();
      this.#completed.push(ledger);
      return { ...report, notices: [...noticesOf(claim.state), ...report.notices] };
    } finally {
      await ledger.release();
    }
  }

  /** Call it when every run of the command has completed. It does not throw, since the rows are committed. */
  async close(): Promise<Notice[]> {
    const notices: Notice[] = [];
    for (const ledger of this.#completed.splice(0)) {
      await ledger.close().catch((error) => notices.push(notice(`cleaning up failed: ${messageOf(error)}`)));
    }
    return notices;
  }
}

const notice = (message: string): Notice => ({ message, count: 1, lines: [] });

function noticesOf({ checkpoint }: JobState): Notice[] {
  if (!checkpoint) return [];
  if (!checkpoint.finished) return [notice(`resumed after ${checkpoint.counts.read} rows, which the counts include`)];
  return [
    notice(
      'an earlier run has finished this job: the counts are its own, and no row was written now. Set restart to do it again',
    ),
  ];
}

interface SaverParts {
  readonly job: ResumableJob;
  readonly store: Store;
  readonly ledger: TargetLedger;
  readonly witnesses: Witnesses;
}

function refusalOf({ undo }: Sink<unknown>, { job, store }: SaverParts): Error | undefined {
  if (undo === 'transaction' || undo === 'abort') return undefined;
  const reason = 'the target cannot commit rows and their checkpoint together';
  if (store.model === 'tables') return invalidOption('resume', reason, 'Use a storage engine with transactions.');
  if (job.repeatable) return undefined;
  const hint = "Set key, with any onDuplicate but 'fail'; or use transactions, which need a replica set.";
  return invalidOption('resume', `${reason}, so a chunk may be written twice`, hint);
}

function resumableSaver(saver: Saver<unknown>, parts: SaverParts): Saver<unknown> {
  const { store, ledger, witnesses } = parts;
  return withMembers(saver, {
    async open(context) {
      const sink = await witnesses.open(saver, context, store);
      const refusal = refusalOf(sink, parts);
      if (refusal) {
        await sink.abort?.();
        throw refusal;
      }
      if (sink.transaction === 'run' || sink.undo === 'abort') context.notice(ALL_AT_ONCE);
      if (store.model === 'documents') {
        ledger.deferred = sink.transaction === 'run';
        return sink;
      }
      return withMembers(sink, {
        save(batch) {
          witnesses.observe(batch, context);
          return sink.save(batch);
        },
      });
    },
  });
}
