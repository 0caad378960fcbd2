import type { Change, Origin, Problem, Reject, SaveContext, Saved } from '@rowpipe/core';

/** What became of rows since the saver last reported to the run. */
export class Outcomes {
  inserted = 0;
  updated = 0;
  unchanged = 0;
  deleted = 0;
  skipped: Origin[] = [];
  rejects: Reject[] = [];
  changes: Change[] = [];
  readonly #context: SaveContext;
  #stopped = false;

  constructor(context: SaveContext) {
    this.#context = context;
  }

  /** A reject has ended the run, so no later row may be written. */
  get stopped(): boolean {
    return this.#stopped;
  }

  /** How many more rejects the run will bear. */
  get rejectsLeft(): number {
    return this.#context.rejectsLeft() - this.rejects.length;
  }

  reject({ row, origin }: Pick<Reject, 'row' | 'origin'>, problems: readonly Problem[]): void {
    this.rejects.push({ origin, problems, row });
    if (this.rejectsLeft < 0) this.#stopped = true;
  }

  take(): Saved {
    const saved = { ...this };
    Object.assign(this, { inserted: 0, updated: 0, unchanged: 0, deleted: 0, skipped: [], rejects: [], changes: [] });
    return saved;
  }

  reset(): void {
    this.take();
    this.#stopped = false;
  }
}
