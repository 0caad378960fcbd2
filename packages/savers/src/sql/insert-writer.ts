import type { Problem } from '@rowpipe/core';
import type { Refusal } from '@rowpipe/stores/databases';
import { insertRows, type SqlColumn } from '@rowpipe/stores/sql';
import type { CarefulWriter } from './bulk-writer.ts';
import type { ChangeSample } from './change-sample.ts';
import type { Fields } from './fields.ts';
import { isolate } from './isolate.ts';
import type { Fitted, Outcomes, TableJob } from './table-job.ts';

/** Appends rows such that each refusal lands on its own row. */
export class InsertWriter implements CarefulWriter {
  readonly #job: TableJob;
  readonly #fields: Fields;
  readonly #outcomes: Outcomes;
  readonly #sample: ChangeSample;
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
    if ((context.transaction ?? 'run') === 'run' && table.foreignKeys.some((key) => key.table === table.name))
      this.#early = [];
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
      if (this.#early && /foreign key/i.test(problems[0].reason)) this.#early.push(row);
      else outcomes.reject(row, this.#fields.blame(problems));
    };
    // What a table without transactions took of a failed statement would stay, so it gets a row at a time.
    for (const part of table.transactional ? [rows] : rows.map((row) => [row]))
      await isolate(part, outcomes, write, refuse, refusal);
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
