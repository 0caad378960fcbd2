import type { Origin, Reject } from '../contracts/batch.ts';

/** Called with a run's rejects, and the rows that were saved with or after them. */
export type LaterRowsListener = (saved: readonly Origin[], rejects: readonly Reject[]) => void;

/** Finds the rows that are saved after a reject. Until there is one, it keeps only the rows that the saver still has. */
export class LaterRows {
  readonly #listener: LaterRowsListener;
  #batches: (readonly Origin[])[] = [];
  #refused = new Set<number>();
  #hasRejects = false;

  constructor(listener: LaterRowsListener) {
    this.#listener = listener;
  }

  /** Called before the saver gets rows. `outstanding` are those that it has, and `waiting` the rejects not yet settled. */
  handed(origins: readonly Origin[], outstanding: number, waiting: number): void {
    if (!this.#hasRejects && waiting === 0) {
      let first = this.#batches.length;
      for (let rows = 0; first > 0 && rows < outstanding; ) rows += this.#batches[--first].length;
      this.#batches.splice(0, first);
    }
    this.#batches.push(origins);
  }

  refused(origins: readonly Origin[]): void {
    for (const { record } of origins) this.#refused.add(record);
  }

  /** `isIdle`: the saver has accounted for every row. */
  settle(rejects: readonly Reject[], isIdle: boolean): void {
    this.#hasRejects ||= rejects.length > 0;
    const saved =
      isIdle && this.#hasRejects ? this.#batches.flat().filter(({ record }) => !this.#refused.has(record)) : [];
    if (saved.length + rejects.length > 0) this.#listener(saved, rejects);
    if (isIdle) this.forget();
  }

  forget(): void {
    this.#batches = [];
    this.#refused = new Set();
  }
}
