import type { Problem } from '@rowpipe/core';
import type { Fitted, Outcomes, TableJob } from './table-job.ts';

/**
 * In a table that refers to itself, a row may come before its parent. Whether the server takes that depends on
 * where a statement happens to end, so such rows are set aside, and tried again when all others are stored.
 */
export class ForwardReferences {
  readonly #outcomes: Outcomes;
  #waiting: Fitted[] = [];
  #patient: boolean;

  constructor({ table, context }: TableJob, outcomes: Outcomes) {
    this.#outcomes = outcomes;
    this.#patient =
      (context.transaction ?? 'run') === 'run' && table.foreignKeys.some((key) => key.table === table.name);
  }

  get stopped(): boolean {
    return this.#outcomes.stopped;
  }

  reject(row: Fitted, problems: readonly Problem[]): void {
    if (this.#patient && /foreign key/i.test(problems[0].reason)) this.#waiting.push(row);
    else this.#outcomes.reject(row, problems);
  }

  /** Tries the rows in passes, alternately backwards, until a pass stores none. The rest are then rejected. */
  async retry(insert: (rows: readonly Fitted[]) => Promise<void>): Promise<void> {
    for (let before = 0; this.#waiting.length > 0 && this.#waiting.length !== before; ) {
      before = this.#waiting.length;
      await insert(this.#waiting.splice(0).reverse());
    }
    this.#patient = false;
    await insert(this.#waiting.splice(0).sort((a, b) => a.origin.record - b.origin.record));
  }
}
