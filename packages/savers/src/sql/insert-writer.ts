import type { Problem } from '@rowpipe/core';
import type { Refusal } from '@rowpipe/stores/databases';
import { insertRows, refersToItself, type SqlColumn } from '@rowpipe/stores/sql';
import type { CarefulWriter } from './bulk-writer.ts';
import type { ChangeSample } from './change-sample.ts';
import type { Fields } from './fields.ts';
import { isolate } from './isolate.ts';
import { lacksParent, Suspects } from './suspects.ts';
import type { Fitted, Outcomes, TableJob } from './table-job.ts';

/** Appends rows such that each refusal lands on its own row. */
export class InsertWriter implements CarefulWriter {
  readonly #job: TableJob;
  readonly #fields: Fields;
  readonly #outcomes: Outcomes;
  readonly #sample: ChangeSample;
  readonly #suspects: Suspects;
  #expectsRefusals = false;
  /**
   * In a table that refers to itself, a row may come before its parent. Whether the server takes that depends on
   * where a statement happens to end, so such rows wait here until all others are stored.
   */
  #early: Fitted[] | undefined;

  constructor(job: TableJob, fields: Fields, outcomes: Outcomes, sample: ChangeSample) {
    const { table, context } = job;
    this.#job = job;
    this.#fields = fields;
    this.#outcomes = outcomes;
    this.#sample = sample;
    this.#suspects = new Suspects(job);
    if ((context.transaction ?? 'run') === 'run' && refersToItself(table)) this.#early = [];
  }

  get expectsRefusals(): boolean {
    return this.#expectsRefusals;
  }

  async writeNow(rows: readonly Fitted[], columns: readonly SqlColumn[], refusal?: Refusal): Promise<void> {
    const { session, table } = this.#job;
    const outcomes = this.#outcomes;
    const write = async (part: Fitted[]): Promise<void> => {
      await session.attempt(() =>
        insertRows(
          session,
          table,
          columns,
          part.map(({ cells }) => cells),
        ),
      );
      outcomes.inserted += part.length;
      outcomes.changes.push(...this.#sample.inserts(part));
    };
    const refuse = (row: Fitted, problems: readonly Problem[]): void => {
      this.#suspects.noteRefusal(problems[0].reason);
      if (this.#early && lacksParent(problems[0].reason)) this.#early.push(row);
      else outcomes.reject(row, this.#fields.blame(problems));
    };
    const suspects = await this.#suspects.among(rows, columns);
    this.#expectsRefusals = suspects.size > 0;
    // What a table without transactions took of a failed statement would stay, so it gets a row at a time.
    let parts = table.transactional ? [rows] : rows.map((row) => [row]);
    // A row that clashes with a suspect is one too, so the others can go ahead, unless a reject may end the run.
    if (
      table.transactional &&
      suspects.size > 0 &&
      !table.hasOtherUnique &&
      !table.hasTriggers &&
      !Number.isFinite(outcomes.rejectsLeft) &&
      !refersToItself(table)
    ) {
      parts = [rows.filter((row) => !suspects.has(row)), rows.filter((row) => suspects.has(row))];
    }
    for (const part of parts)
      await isolate(part, outcomes, write, refuse, { known: suspects.size > 0 ? undefined : refusal, suspects });
  }

  /** Tries the early rows in passes, alternately backwards, until a pass stores none. The rest are then rejected. */
  async finish(): Promise<void> {
    const early = this.#early ?? [];
    for (let before = 0; early.length > 0 && early.length !== before; ) {
      before = early.length;
      await this.writeNow(early.splice(0).reverse(), this.#fields.columns);
    }
    this.#early = undefined;
    await this.writeNow(
      early.sort((a, b) => a.origin.record - b.origin.record),
      this.#fields.columns,
    );
  }
}
