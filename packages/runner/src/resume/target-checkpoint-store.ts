import {
  type Checkpoint,
  type CheckpointStore,
  invalidOption,
  type Reject,
  type RunContext,
  type Sink,
  type TransactionMode,
} from '@rowpipe/core';
import type { Session, Store } from '@rowpipe/databases/contracts';
import { CHECKPOINT_REJECTS, type Claim, type JobState, newClaim, replaceClaim, takenOver } from './checkpoints.ts';
import { type PagePlace, RejectPages, readPages } from './reject-pages.ts';
import { isRepeatable, type ResumableJob } from './resumable-job.ts';
import type { RowDigest } from './row-digest.ts';

interface CheckpointStoreParts {
  readonly store: Store;
  readonly id: string;
  readonly claim: Claim;
  readonly dryRun: boolean;
  readonly job: ResumableJob;
  /** For a source without a fingerprint. */
  readonly digest: RowDigest | undefined;
  /** Hears of the rejects of earlier runs. */
  readonly onReject: ((reject: Reject) => unknown) | undefined;
}

/** Refuses a target that cannot commit rows together with their checkpoint, unless saving a row twice does no harm. */
function checkAtomic({ undo = 'never' }: Sink<unknown>, session: Session, job: ResumableJob): void {
  if (session.transactional && undo !== 'never') return;
  const reason = 'the target cannot commit rows and their checkpoint together';
  const { longTransactions, transactionHint } = session.capabilities;
  if (longTransactions) throw invalidOption('resume', reason, transactionHint);
  if (isRepeatable(job.saving)) return;
  const hint = 'Set key, and do not let duplicates fail; or use transactions, which need a replica set.';
  throw invalidOption('resume', `${reason}, so a chunk could be written twice`, hint, { options: ['key'] });
}

/** Keeps a job's checkpoint and rejects in its target, through the run's own session. */
export class TargetCheckpointStore implements CheckpointStore {
  /** The saver publishes its rows only after the last commit, so the checkpoint must wait for `settle`. */
  #deferred = false;
  superseded = false;
  readonly #parts: CheckpointStoreParts;
  readonly #place: PagePlace;
  readonly #pages: RejectPages;
  #claim: Claim;
  #session: Session | undefined;
  #waiting: Checkpoint | undefined;

  constructor(parts: CheckpointStoreParts) {
    this.#parts = parts;
    this.#claim = parts.claim;
    this.#place = { table: CHECKPOINT_REJECTS, owner: parts.id };
    this.#pages = new RejectPages(this.#place, parts.claim.state.rejectPages);
  }

  async open(context: RunContext): Promise<Checkpoint | undefined> {
    this.#session = await this.#parts.store.session(context);
    return this.#claim.state.checkpoint;
  }

  accept(sink: Sink<unknown>, context: RunContext): TransactionMode | undefined {
    const { job, store } = this.#parts;
    checkAtomic(sink, this.#session as Session, job);
    // A saver that opens its tables on demand does not say so itself, and would empty them again on resuming.
    const transaction = job.saving.mode === 'overwrite' ? 'run' : sink.transaction;
    if (transaction === 'run' || sink.undo === 'abort') {
      const message = 'nothing is committed before the end, so an interrupted run begins again at the first row';
      context.notice(message, undefined, { code: 'NO_CHECKPOINTS' });
    }
    this.#deferred = transaction === 'run' && !store.capabilities.longTransactions;
    return transaction;
  }

  async *rejects(): AsyncGenerator<readonly Reject[]> {
    const session = this.#session as Session;
    for await (const rejects of readPages((work) => work(session), this.#place, this.#claim.state.rejectPages)) {
      // The command that closed the job has reported them, and its history has them.
      if (!this.#claim.state.closed) for (const reject of rejects) await this.#parts.onReject?.(reject);
      yield rejects;
    }
  }

  async addRejects(rejects: readonly Reject[]): Promise<void> {
    if (!this.#parts.dryRun) for (const reject of rejects) await this.#pages.add(reject);
  }

  async record(checkpoint: Checkpoint): Promise<void> {
    if (this.#deferred) this.#waiting = checkpoint;
    else if (!this.#parts.dryRun) await this.#write(this.#session as Session, checkpoint);
  }

  /** Call it once the run has completed. */
  async settle(): Promise<void> {
    const { store, dryRun } = this.#parts;
    const checkpoint = this.#waiting;
    if (checkpoint && !dryRun) await store.withSession((session) => this.#write(session, checkpoint));
  }

  async #write(session: Session, checkpoint: Checkpoint): Promise<void> {
    const { state } = this.#claim;
    const rejectPages = await this.#pages.write(session, state.rejectPages);
    const rowsRead = this.#parts.digest?.upTo(checkpoint.chunks, checkpoint.finished);
    if (await this.#replace(session, { ...state, rowsRead, checkpoint, rejectPages })) return;
    this.superseded = true;
    throw takenOver(state.job);
  }

  async #replace(session: Session, state: JobState): Promise<boolean> {
    const next = newClaim(state);
    const replaced = await replaceClaim(session, this.#parts.id, this.#claim.revision, next);
    if (replaced) this.#claim = next;
    return replaced;
  }

  /** Notes that the whole command has ended, after which a changed source is a new job. */
  async close(): Promise<void> {
    const { store, dryRun } = this.#parts;
    const { state } = this.#claim;
    if (!dryRun && !state.closed)
      await store.withSession((session) => this.#replace(session, { ...state, closed: true }));
  }

  release(): Promise<void> {
    return this.#pages.close();
  }
}
