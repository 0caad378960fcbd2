import type { Batch, Origin, Reject } from '../contracts/batch.ts';
import type { TransactionMode } from '../contracts/run-context.ts';
import type { Saved } from '../contracts/saver.ts';
import type { CheckpointStore } from './checkpoint-store.ts';
import type { LaterRows } from './later-rows.ts';
import type { Outlet } from './outlet.ts';
import { byRecord, EMPTY, type Parcel, sliceBatch } from './parcel.ts';
import { batchWithoutRejectFields, withoutRejectFields } from './reject-fields.ts';
import type { RejectLog } from './reject-log.ts';
import { type ReviewedReject, withProblems } from './review-rejects.ts';
import { withoutSavedParts } from './row-parts.ts';
import type { Stage } from './stage.ts';
import type { Tally } from './tally.ts';

export interface DeliveryParts {
  /** The stages that work in lockstep with the saver. */
  readonly lockstep: readonly Stage[];
  /** The stage just before the saver. */
  readonly lastStage: Stage | undefined;
  readonly outlet: Outlet;
  readonly mode: TransactionMode;
  readonly log: RejectLog;
  readonly tally: Tally;
  readonly checkpointStore: CheckpointStore | undefined;
  readonly laterRows: LaterRows | undefined;
  /** Whether `_line` and `_error` reach the saver. */
  readonly keepRejectFields: boolean;
}

/** The end of a run's line: takes parcels through the lockstep stages into the saver, and accounts for them. */
export class Delivery {
  /** Rejects that wait for the saver to catch up, so that they are logged in source order. */
  waiting: Reject[] = [];
  /** How many rows the saver has skipped since the last `settle`. */
  skippedBySaver = 0;
  readonly #parts: DeliveryParts;
  /** Whether a step wants to hear what became of each row. */
  readonly #settling: boolean;
  #handed: number[] = [];
  #refused: number[] = [];
  #dropped: number[] = [];
  /** A step has folded rows into one, so a reject may stand for more than its origin. */
  #merges = false;

  constructor(parts: DeliveryParts) {
    this.#parts = parts;
    this.#settling = parts.lockstep.some(({ step }) => step.settle);
  }

  get rejectsLeft(): number {
    return this.#parts.log.left - this.waiting.length;
  }

  /** Applies the lockstep stages from the given one on. */
  async transform(input: Parcel, from: number, catchUp?: () => Promise<void>): Promise<Parcel> {
    let parcel = input;
    for (const stage of this.#parts.lockstep.slice(from)) parcel = (await stage.apply(parcel, catchUp)) ?? EMPTY;
    const { open } = this.#parts.tally;
    open.read += parcel.read;
    open.skipped += parcel.skipped.length + parcel.merged;
    this.#merges ||= parcel.merged > 0;
    this.#note(this.#dropped, parcel.skipped);
    return parcel.rejects.length > 0 ? { ...parcel, rejects: parcel.rejects.map((one) => this.#review(one)) } : parcel;
  }

  /** Adds what the saver would find wrong with a row that it will not get. */
  #review({ known, ...reject }: ReviewedReject): Reject {
    const { outlet, lastStage, laterRows } = this.#parts;
    const problems = typeof known === 'object' && known !== null && outlet.sink.review?.(withoutRejectFields(known));
    const found = problems ? (lastStage?.trace({ origin: reject.origin, problems }).problems ?? problems) : [];
    const reviewed = withProblems(reject, found);
    laterRows?.reviewed(reviewed, known);
    return reviewed;
  }

  /**
   * Gives the saver a parcel's rows. If the run may end on one of its rejects and `exact` is set, or must end
   * on one, the saver gets only the rows before that one.
   */
  async save(parcel: Parcel, exact: boolean): Promise<void> {
    const rejects = parcel.rejects.toSorted(byRecord);
    const left = this.rejectsLeft;
    let start = 0;
    if (rejects.length > left || (exact && Number.isFinite(left))) {
      for (const reject of rejects) {
        let end = start;
        while (end < parcel.rows.length && parcel.origins[end].record < reject.origin.record) end++;
        await this.#hand(sliceBatch(parcel, start, end));
        await this.flush(false);
        start = end;
        if (this.rejectsLeft >= 0) this.waiting.push(reject);
        if (this.rejectsLeft < 0) break;
      }
    } else {
      for (const reject of rejects) this.waiting.push(reject);
    }
    this.#note(this.#dropped, rejects.map(originOf));
    if (this.rejectsLeft >= 0) await this.#hand(start === 0 ? parcel : sliceBatch(parcel, start));
    else this.#note(this.#dropped, parcel.origins.slice(start));
  }

  async #hand({ rows, origins }: Batch<unknown>): Promise<void> {
    const { outlet, keepRejectFields } = this.#parts;
    this.#note(this.#handed, origins);
    this.#parts.laterRows?.handed({ rows, origins }, outlet.outstanding, this.waiting.length);
    this.#absorb(await outlet.save(keepRejectFields ? { rows, origins } : batchWithoutRejectFields({ rows, origins })));
  }

  async flush(last: boolean): Promise<void> {
    this.#absorb(await this.#parts.outlet.flush(last));
  }

  #absorb(saved: Saved): void {
    const { lastStage, tally } = this.#parts;
    const { rejects = [], skipped = [] } = saved;
    tally.add(saved);
    this.skippedBySaver += skipped.length;
    for (const reject of rejects) this.waiting.push(lastStage?.trace(reject) ?? reject);
    this.#note(this.#refused, rejects.map(originOf));
    this.#note(this.#refused, skipped);
    this.#parts.laterRows?.refused([...rejects.map(originOf), ...skipped]);
  }

  #note(records: number[], origins: readonly Origin[]): void {
    if (this.#settling) for (const { record } of origins) records.push(record);
  }

  /** Logs the waiting rejects and tells the steps what became of their rows. The saver must be idle. */
  async settle(): Promise<void> {
    const { log, tally, outlet, checkpointStore, lockstep, mode } = this.#parts;
    const admitted = log.admit(this.waiting.sort(byRecord));
    const holding = log.left >= 0 && lockstep.some(({ step }) => step.holding?.());
    // A row's other parts may be undone with their chunk, or may still be on their way.
    const othersSaved = mode !== 'chunk' && log.left >= 0 && !holding && outlet.outstanding === 0;
    const rejects = othersSaved && !this.#merges ? withoutSavedParts(admitted) : admitted;
    this.waiting = [];
    this.skippedBySaver = 0;
    tally.open.rejected += rejects.length;
    await log.publish(rejects, holding);
    if (rejects.length > 0) {
      await checkpointStore?.addRejects(rejects);
      await outlet.spare(rejects.map(({ row }) => row));
    }
    this.#parts.laterRows?.settle(admitted, outlet.outstanding === 0);
    const stopped = log.left < 0;
    if (!this.#settling || (outlet.outstanding > 0 && !stopped)) return;
    // A saver that stopped at a reject has left the last rows untouched.
    const untouched = stopped ? this.#handed.splice(this.#handed.length - outlet.outstanding) : [];
    const settled = {
      saved: without(this.#handed, this.#refused),
      dropped: new Set([...this.#dropped, ...this.#refused, ...untouched]),
    };
    this.#handed = [];
    this.#refused = [];
    this.#dropped = [];
    // Last first, so that a row is removed before the rows that it refers to.
    for (const { step } of this.#parts.lockstep.toReversed()) await step.settle?.(settled);
  }

  /** Forgets the rows of a transaction that was undone. */
  rolledBack(): void {
    this.#parts.laterRows?.forget();
    this.waiting = [];
    this.skippedBySaver = 0;
    this.#handed = [];
    this.#refused = [];
    this.#dropped = [];
    for (const { step } of this.#parts.lockstep) step.rolledBack?.();
  }

  /** Keeps the rows of a chunk that an earlier run has committed from deletion, if the saver deletes. */
  async passOver({ rows, rejects }: Parcel): Promise<void> {
    const { outlet, lockstep } = this.#parts;
    if (!outlet.sink.spare) return;
    const known = [...rows, ...rejects.map(({ row }) => row)];
    for (const stage of lockstep) for (const [index, row] of known.entries()) known[index] = await stage.salvage(row);
    await outlet.spare(known);
  }
}

const originOf = (reject: Reject): Origin => reject.origin;

/** The records that occur more often in `all` than in `removed`. */
function without(all: readonly number[], removed: readonly number[]): Set<number> {
  if (removed.length === 0) return new Set(all);
  const left = new Map<number, number>();
  for (const record of all) left.set(record, (left.get(record) ?? 0) + 1);
  for (const record of removed) left.set(record, (left.get(record) ?? 0) - 1);
  return new Set(all.filter((record) => (left.get(record) ?? 0) > 0));
}
