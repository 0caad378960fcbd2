import type { Reject } from '../contracts/batch.ts';
import type { RunContext, TransactionMode } from '../contracts/run-context.ts';
import { RowpipeError } from '../errors/rowpipe-error.ts';
import type { Checkpoint } from './checkpoint-store.ts';
import { Delivery, type DeliveryParts } from './delivery.ts';
import { byRecord, type Parcel } from './parcel.ts';
import { noCounts } from './report.ts';
import type { Resources } from './resources.ts';
import { backoff, retrying } from './retrying.ts';

const DEADLOCK_RETRIES = 5;
/** Rejects, and steps that want to settle, wait for the saver for at most this many parcels, which bounds memory. */
const LONGEST_WAIT = 20;

interface CommitterParts extends DeliveryParts {
  readonly context: RunContext;
  readonly resources: Resources;
  readonly mode: TransactionMode;
  readonly resumeFrom: Checkpoint | undefined;
}

/** Decides when delivered rows are settled, committed, tried again or undone, by the transaction mode. */
export class Committer {
  readonly delivery: Delivery;
  /** A commit is under way, so a cancellation must wait for its outcome. */
  committing = false;
  /** The lockstep steps had the last parcel's result in their caches, so the saver may lag behind them. */
  lagging = false;
  readonly #parts: CommitterParts;
  #chunks = 0;
  #waited = 0;
  /** The parcels since the last commit. Kept only in `chunk` mode; otherwise just counted. */
  #uncommitted: Parcel[] = [];
  #uncommittedCount = 0;

  constructor(parts: CommitterParts) {
    this.#parts = parts;
    this.delivery = new Delivery(parts);
  }

  get #undoesChunks(): boolean {
    return this.#parts.mode === 'chunk' && this.#parts.outlet.sink.undo === 'transaction';
  }

  /** Whether the next parcel is one that an earlier run has committed. */
  get resuming(): boolean {
    return this.#chunks < (this.#parts.resumeFrom?.chunks ?? 0);
  }

  /** Takes a parcel, which may have been joined from several chunks. */
  async accept(parcel: Parcel, chunks: number): Promise<void> {
    const { resuming } = this;
    this.#chunks += chunks;
    if (resuming && !parcel.failure) return this.delivery.passOver(parcel);
    return this.#parts.mode === 'run' ? this.#stream(parcel, 0, false) : this.#chunk(parcel);
  }

  /** Delivers without committing. The saver may lag behind, unless a step has worked in lockstep with it. */
  async #stream(input: Parcel, from: number, last: boolean): Promise<void> {
    const { delivery } = this;
    const { lockstep, outlet } = this.#parts;
    let inStep = false;
    const parcel = await delivery.transform(input, from, async () => {
      inStep = true;
      await this.#endLag();
    });
    this.lagging = lockstep.length > 0 && !inStep && !last;
    await delivery.save(parcel, false);
    const ending = parcel.failure !== undefined || delivery.rejectsLeft < 0;
    this.#waited = delivery.waiting.length > 0 || this.lagging ? this.#waited + 1 : 0;
    if (ending || inStep || last || this.#waited > LONGEST_WAIT) await this.#catchUp(last);
    else if (outlet.outstanding === 0) await this.#settle();
    if (parcel.failure) throw parcel.failure;
  }

  async #endLag(): Promise<void> {
    if (this.lagging) await this.#catchUp(false);
    this.lagging = false;
  }

  async #catchUp(last: boolean): Promise<void> {
    this.#waited = 0;
    await this.delivery.flush(last);
    await this.#settle();
  }

  async #settle(): Promise<void> {
    await this.delivery.settle();
    const verdict = this.#parts.log.verdict();
    if (verdict) throw verdict;
  }

  async #chunk(input: Parcel): Promise<void> {
    const { mode, log, outlet, lockstep, checkpointStore } = this.#parts;
    const parcel = await this.#retryingDeadlocks(() => this.#deliverChunk(input, 0, false));
    this.#uncommittedCount++;
    const ending = parcel.failure !== undefined || this.delivery.rejectsLeft < 0;
    const held = outlet.outstanding > 0 || lockstep.some((stage) => stage.holding);
    if (held && !ending) return this.#undoesChunks ? undefined : this.#settle();
    await this.#closeChunk();
    const failure = log.verdict() ?? parcel.failure;
    // The rows before a failure stay, unless a checkpoint would then have to point into the middle of a chunk.
    if (!failure || (mode !== 'chunk' && !checkpointStore)) await this.commit(false);
    if (failure) throw failure;
  }

  async #deliverChunk(input: Parcel, from: number, last: boolean): Promise<Parcel> {
    const { delivery } = this;
    const { mode } = this.#parts;
    const parcel = await delivery.transform(input, from);
    if (mode === 'chunk' && !this.#undoesChunks && parcel.rejects.length > 0) {
      // This saver could not take the good rows back, so it does not get them.
      const rejects = withCompanions([...delivery.waiting, ...parcel.rejects], [parcel]);
      if (this.#uncommittedCount === 0) await this.#rollbackSteps();
      delivery.waiting = rejects;
      return parcel;
    }
    await delivery.save(parcel, mode !== 'chunk');
    await delivery.flush(last);
    if (this.#undoesChunks) this.#uncommitted.push(parcel);
    return parcel;
  }

  async #retryingDeadlocks(work: () => Promise<Parcel>): Promise<Parcel> {
    const { outlet, lockstep, tally, context } = this.#parts;
    const repeatable =
      this.#uncommittedCount === 0 &&
      outlet.sink.undo === 'transaction' &&
      lockstep.every(({ step }) => step.rolledBack);
    const delayAfter = async (error: unknown, failures: number): Promise<number | undefined> => {
      const deadlock = error instanceof RowpipeError && error.code === 'DEADLOCK';
      if (!deadlock || !repeatable || failures > DEADLOCK_RETRIES) return undefined;
      await this.#rollback();
      tally.open = noCounts();
      context.notice('a chunk was tried again after a deadlock', undefined, { code: 'DEADLOCK_RETRIED' });
      return backoff(failures, 20);
    };
    return retrying(work, { delayAfter, signal: context.signal });
  }

  async #rollbackSteps(): Promise<void> {
    await this.#parts.resources.rollback();
    this.delivery.rolledBack();
  }

  async #rollback(): Promise<void> {
    await this.#rollbackSteps();
    await this.#parts.outlet.rolledBack();
    this.#parts.tally.undoWrites();
  }

  /** Settles a chunk. In `chunk` mode one bad row undoes it, and turns its other rows into rejects. */
  async #closeChunk(): Promise<void> {
    const { delivery } = this;
    const { tally } = this.#parts;
    if (this.#undoesChunks && delivery.waiting.length > 0) {
      const rejects = withCompanions(delivery.waiting, this.#uncommitted);
      tally.open.skipped -= delivery.skippedBySaver;
      await this.#rollback();
      delivery.waiting = rejects;
    }
    this.#uncommitted = [];
    await delivery.settle();
  }

  /** Delivers what the lockstep stages and the saver still hold. */
  async drain(): Promise<void> {
    const { lockstep, mode, log } = this.#parts;
    for (const [index, stage] of lockstep.entries()) {
      if (!stage.step.flush) continue;
      await this.#endLag();
      await this.delivery.flush(true);
      for await (const parcel of stage.flush()) {
        if (mode === 'chunk') await this.#deliverChunk(parcel, index + 1, true);
        else await this.#stream(parcel, index + 1, true);
        if (lockstep.slice(index + 1).some(({ ended }) => ended)) break;
      }
    }
    await this.delivery.flush(true);
    await this.#closeChunk();
    const verdict = log.verdict(this.#parts.tally.total.read);
    if (verdict) throw verdict;
  }

  async commit(last: boolean): Promise<void> {
    const { checkpointStore, tally, log, resources, lockstep, context, outlet } = this.#parts;
    await checkpointStore?.record({
      ...{ chunks: this.#chunks, counts: tally.total, errors: log.errors, finished: last },
      fieldFormats: outlet.sink.fieldFormats?.(),
    });
    context.signal.throwIfAborted();
    this.committing = true;
    try {
      await resources.commit(last);
      if (last && !context.dryRun) await outlet.commit();
      tally.commit();
    } finally {
      this.committing = false;
    }
    this.#uncommittedCount = 0;
    for (const { step } of lockstep) step.committed?.();
  }
}

/** The rejects of a chunk, together with its good rows, which go down with them. */
function withCompanions(rejects: readonly Reject[], parcels: readonly Parcel[]): Reject[] {
  const bad = new Set(rejects.map(({ origin }) => origin.record));
  const { line, record } = rejects.toSorted(byRecord)[0].origin;
  const reason = `rolled back with its chunk, because of ${line === undefined ? `record ${record}` : `line ${line}`}`;
  const problems = [
    { code: 'CHUNK_ROLLED_BACK', reason, reasonCode: 'CHUNK_ROLLED_BACK', facts: { line, record } } as const,
  ];
  const companions = parcels.flatMap(({ rows, origins }) =>
    origins
      .map((origin, index) => ({ origin, problems, row: rows[index] }))
      .filter(({ origin }) => !bad.has(origin.record)),
  );
  return [...rejects, ...companions];
}
