import type { Checkpoint, CheckpointStore, Reject, RunContext } from '@rowpipe/core';
import type { Session, Store } from '@rowpipe/databases/contracts';
import { CHECKPOINT_REJECTS, type Claim, type JobState, newClaim, replaceClaim, takenOver } from './checkpoints.ts';
import { type PagePlace, RejectPages, readPages } from './reject-pages.ts';

interface CheckpointStoreParts {
  readonly store: Store;
  readonly id: string;
  readonly claim: Claim;
  readonly dryRun: boolean;
  /** What is stored beside a checkpoint. */
  extras(checkpoint: Checkpoint): Partial<JobState>;
  /** Hears of the rejects of earlier runs, and says whether the rejects saver needs them again. */
  replay(rejects: readonly Reject[]): Promise<boolean>;
}

/** Keeps a job's checkpoint and rejects in its target, through the run's own session. */
export class TargetCheckpointStore implements CheckpointStore {
  /** The saver publishes its rows only after the last commit, so the checkpoint must wait for `settle`. */
  deferred = false;
  /** Another run has the job now. */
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

  async *rejects(): AsyncGenerator<readonly Reject[]> {
    const session = this.#session as Session;
    for await (const rejects of readPages((work) => work(session), this.#place, this.#claim.state.rejectPages)) {
      if (await this.#parts.replay(rejects)) yield rejects;
    }
  }

  async addRejects(rejects: readonly Reject[]): Promise<void> {
    if (!this.#parts.dryRun) for (const reject of rejects) await this.#pages.add(reject);
  }

  async record(checkpoint: Checkpoint): Promise<void> {
    if (this.deferred) this.#waiting = checkpoint;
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
    if (await this.#replace(session, { ...state, ...this.#parts.extras(checkpoint), checkpoint, rejectPages })) return;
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
      await store.withSession((session) => this.#replace(session, { ...state, witnesses: [], closed: true }));
  }

  release(): Promise<void> {
    return this.#pages.close();
  }
}
