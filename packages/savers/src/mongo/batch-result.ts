import { type Change, changePosition, changesWanted, type Origin, type Reject, type Saved } from '@rowpipe/core';
import { rowOf } from '@rowpipe/databases/mongodb';
import type { SavedRow } from '../table/index.ts';
import type { Decision, Entry } from './decide.ts';
import type { Job } from './job.ts';

/** What became of the rows of one batch. */
export class BatchResult {
  /** Negative once the run will end, after which no further row may be written. */
  rejectsLeft: number;
  /** Under `sync` and `prune`, the ids of the stored documents that the rows stand for. */
  readonly reached: unknown[] = [];
  /** Only if there is a hook for them. */
  readonly savedRows: SavedRow[] | undefined;
  readonly saved = {
    inserted: 0,
    updated: 0,
    unchanged: 0,
    skipped: [] as Origin[],
    rejects: [] as Reject[],
    changes: [] as Change[],
  } satisfies Saved;
  readonly #job: Job;

  constructor(job: Job) {
    this.#job = job;
    this.rejectsLeft = job.context.rejectsLeft();
    this.savedRows = job.rules.afterSave && !job.context.dryRun ? [] : undefined;
  }

  add({ row, origin }: Entry, decision: Decision): void {
    const { rules, context } = this.#job;
    if (decision.outcome === 'rejected') {
      this.saved.rejects.push({ origin, row, problems: decision.problems });
      this.rejectsLeft--;
    } else if (decision.outcome === 'skipped') {
      this.saved.skipped.push(origin);
      if (rules.prunes) for (const document of decision.stored) this.reached.push(document._id);
    } else {
      const { outcome } = decision;
      const stored = outcome === 'unchanged' ? decision.stored : decision.write.after;
      const count = ++this.saved[outcome];
      if (rules.prunes) this.reached.push(stored._id);
      for (const written of this.#job.relations.preserved) written(origin, outcome === 'inserted');
      this.savedRows?.push({ outcome, stored: rowOf(stored), row, origin });
      if (decision.write && count <= changesWanted(context, decision.write.kind === 'update' ? 'update' : 'insert'))
        this.#sample(origin, decision.write);
    }
  }

  #sample(origin: Origin, write: NonNullable<Decision['write']>): void {
    const { key, keyed } = this.#job.rules;
    const where = { ...changePosition(this.#job.context, origin), ...(keyed && { key: rowOf(write.after, key) }) };
    if (write.kind === 'update') {
      const [before, after] = [write.before, write.after].map((document) => rowOf(document, write.fields));
      this.saved.changes.push({ action: 'update', ...where, before, after });
    } else {
      const fields = Object.keys(write.after).filter((field) => field !== '_id' || !write.generatedId);
      this.saved.changes.push({ action: 'insert', ...where, after: rowOf(write.after, fields) });
    }
  }
}
