import type { Batch, Origin, Reject } from '../contracts/batch.ts';

/** A row as the saver got it. Of a row that a step rejected, it has the fields that are certain, if any. */
type SettledRow = Pick<Reject, 'origin' | 'row'>;

/** Called with a run's rejects, and the rows that were saved with or after them. */
export type LaterRowsListener = (saved: readonly SettledRow[], rejects: readonly SettledRow[]) => void;

/** Finds the rows that are saved after a reject. Until there is one, it keeps only the rows that the saver still has. */
export class LaterRows {
  readonly #listener: LaterRowsListener;
  readonly #known = new WeakMap<Reject, unknown>();
  #batches: Batch<unknown>[] = [];
  #refused = new Set<number>();
  #hasRejects = false;

  constructor(listener: LaterRowsListener) {
    this.#listener = listener;
  }

  /** Called before the saver gets rows. `outstanding` are those that it has, and `waiting` the rejects not yet settled. */
  handed(batch: Batch<unknown>, outstanding: number, waiting: number): void {
    if (!this.#hasRejects && waiting === 0) {
      let first = this.#batches.length;
      for (let rows = 0; first > 0 && rows < outstanding; ) rows += this.#batches[--first].rows.length;
      this.#batches.splice(0, first);
    }
    this.#batches.push(batch);
  }

  /** A step has rejected a row, of which the saver would have got these fields. */
  reviewed(reject: Reject, known: unknown): void {
    this.#known.set(reject, known);
  }

  refused(origins: readonly Origin[]): void {
    for (const { record } of origins) this.#refused.add(record);
  }

  /** `isIdle`: the saver has accounted for every row. */
  settle(rejects: readonly Reject[], isIdle: boolean): void {
    this.#hasRejects ||= rejects.length > 0;
    const saved = (isIdle && this.#hasRejects ? this.#batches : [])
      .flatMap(({ rows, origins }) => origins.map((origin, at) => ({ origin, row: rows[at] })))
      .filter(({ origin }) => !this.#refused.has(origin.record));
    const rejected = rejects.map((one) => (this.#known.has(one) ? { ...one, row: this.#known.get(one) } : one));
    if (saved.length + rejected.length > 0) this.#listener(saved, rejected);
    if (isIdle) this.forget();
  }

  forget(): void {
    this.#batches = [];
    this.#refused = new Set();
  }
}
