import { bisect, type Origin, type Problem, positionOf, toRowpipeError } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { isRowError, nameInScope, RowError } from '@rowpipe/databases/contracts';
import { columnNames, firstOfEqualKeys, isIndexed, isUnique, stagingLimit } from '@rowpipe/databases/sql';
import { hookContext, type SavedRow } from '../../table/index.ts';
import type { FallbackWriter, WriterParts } from '../load/writers.ts';
import { ConstraintPrecheck } from '../recover/constraint-precheck.ts';
import type { CoercedRow } from '../table-job.ts';
import { dependsOnOrder, isSaved, mergeRound, tryFewer, type Verdict } from './merge-round.ts';
import { writeAssociations } from './write-associations.ts';

/** Rows that their links or children reject. The attempt is undone, and written again without them. */
class RejectedByAssociation extends Error {
  readonly problems: ReadonlyMap<CoercedRow, readonly Problem[]>;

  constructor(problems: ReadonlyMap<CoercedRow, readonly Problem[]>) {
    super();
    this.problems = problems;
  }
}

/** Writes rows that are matched by key, or whose stored form is needed, and tells what became of each. */
export class MergeWriter implements FallbackWriter {
  readonly #parts: WriterParts;
  /** Rows with different keys can affect each other, so none may overtake another. */
  readonly #ordered: boolean;
  readonly #precheck: ConstraintPrecheck;

  constructor(parts: WriterParts) {
    const { table, context } = parts.job;
    const columns = columnNames(parts.keys.columns);
    this.#precheck = new ConstraintPrecheck(parts.job);
    this.#parts = parts;
    this.#ordered = dependsOnOrder(parts);
    if (columns.length > 0 && !table.isView && !isIndexed(table, parts.keys.columns)) {
      const message = `table ${table.name} has no index on ${columns.join(', ')}; with one, large imports are much faster`;
      context.notice(message, undefined, { code: 'MISSING_INDEX', facts: { table: table.name, columns } });
    }
  }

  async write(all: readonly CoercedRow[]): Promise<void> {
    const { job, keys, fields, outcomes } = this.#parts;
    const { session, table, context } = job;
    // Without a unique index, only taking turns keeps two runs from inserting the same key.
    if (keys.columns.length > 0 && !isUnique(table, keys.columns)) {
      job.context.chunk?.requireTurn();
      await session.lock(nameInScope(table.name, table.scope?.values));
    }
    const size = table.transactional ? stagingLimit(session, fields.columns.length + 2) : 1;
    for (let start = 0; start < all.length && !context.signal.aborted; start += size) {
      const rows = all.slice(start, start + size);
      await bisect(rows, {
        attempt: (part) => this.#writePart(part),
        isItemError: isRowError,
        reject: (row, error) => {
          this.#precheck.note(error);
          outcomes.reject(row, fields.blame(error.problems));
        },
        stopped: () => outcomes.stopped,
        likely: await this.#precheck.likelyViolations(rows, fields.columns),
      });
    }
  }

  async #writePart(part: CoercedRow[]): Promise<void> {
    const { session } = this.#parts.job;
    const refused = new Map<CoercedRow, readonly Problem[]>();
    for (;;) {
      const rows = refused.size > 0 ? part.filter((row) => !refused.has(row)) : part;
      try {
        const verdicts = await session.attempt(async () => this.#withinLimit(part, refused, await this.#merge(rows)));
        return await this.#account(verdicts);
      } catch (error) {
        if (!(error instanceof RejectedByAssociation)) throw error;
        for (const [row, problems] of error.problems) refused.set(row, problems);
      }
    }
  }

  /** The verdicts in source order. If one of the rejects ends the run, the rows after it must not be written. */
  #withinLimit(
    part: readonly CoercedRow[],
    refused: ReadonlyMap<CoercedRow, readonly Problem[]>,
    merged: Verdict[][],
  ): Verdict[] {
    let verdicts = merged[0] ?? [];
    if (merged.length > 1 || refused.size > 0) {
      const found = new Map(merged.flat().map((verdict) => [verdict.coerced, verdict]));
      verdicts = part.map(
        (coerced) => found.get(coerced) ?? { coerced, row: coerced.row, outcome: refused.get(coerced) ?? [] },
      );
    }
    let left = this.#parts.outcomes.rejectsLeft;
    const last = verdicts.findIndex(({ outcome }) => typeof outcome !== 'string' && --left < 0);
    if (last >= 0 && last < part.length - 1) throw tryFewer(last);
    return verdicts;
  }

  async #merge(rows: readonly CoercedRow[]): Promise<Verdict[][]> {
    const merged: Verdict[][] = [];
    try {
      for (const round of await this.#rounds(rows)) {
        const verdicts = await mergeRound(this.#parts, round);
        const keyOf = ({ coerced }: Verdict): Cell[] => this.#parts.keys.of(coerced.cells);
        const refused = await writeAssociations(this.#parts, verdicts.filter(isSaved), keyOf);
        if (refused)
          throw new RejectedByAssociation(new Map(refused.map(([one, problems]) => [one.coerced, problems])));
        merged.push(verdicts);
      }
    } catch (error) {
      // Its position is one among the rows of some statement, which tells nothing here.
      throw error instanceof RowError ? new RowError(error.problems, undefined, error.cause) : error;
    }
    return merged;
  }

  /** Cuts rows into rounds without a repeated key, such that a key's rows keep their order. */
  async #rounds(rows: readonly CoercedRow[]): Promise<(readonly CoercedRow[])[]> {
    const { job, keys } = this.#parts;
    if (rows.length === 0 || keys.columns.length === 0) return rows.length > 0 ? [rows] : [];
    const firsts = await firstOfEqualKeys(
      job.session,
      keys.columns,
      rows.map(({ cells }) => keys.of(cells)),
    );
    if (firsts.every((first, at) => first === at)) return [rows];
    const rounds: CoercedRow[][] = [];
    const lastRound = new Map<number, number>();
    for (const [at, row] of rows.entries()) {
      const round = Math.max((lastRound.get(firsts[at]) ?? -1) + 1, this.#ordered ? rounds.length - 1 : 0);
      lastRound.set(firsts[at], round);
      rounds[round] ??= [];
      rounds[round].push(row);
    }
    return rounds;
  }

  async #account(verdicts: readonly Verdict[]): Promise<void> {
    const { job, sample, outcomes, relations } = this.#parts;
    const { afterSave } = job.rules;
    if (afterSave && !job.context.dryRun) await this.#callHook(afterSave, verdicts.filter(isSaved));
    for (const { coerced, outcome, change } of verdicts) {
      if (typeof outcome !== 'string') outcomes.reject(coerced, outcome);
      else if (outcome === 'skipped') outcomes.skipped.push(coerced.origin);
      else outcomes[outcome]++;
      if (isSaved({ outcome }))
        for (const written of relations.preserved) written(coerced.origin, outcome === 'inserted');
      if (change) outcomes.changes.push(...sample.updates([[coerced, ...change]]));
      else if (outcome === 'updated') outcomes.changes.push(...sample.associationUpdates(coerced));
      if (outcome === 'inserted' && sample.room('insert') > 0) outcomes.changes.push(...sample.inserts([coerced]));
    }
  }

  async #callHook(
    hook: NonNullable<WriterParts['job']['rules']['afterSave']>,
    saved: readonly Verdict[],
  ): Promise<void> {
    const { session } = this.#parts.job;
    const rows = saved.map(
      ({ coerced: { row, origin }, outcome, stored }) => ({ outcome, stored, row, origin }) as SavedRow,
    );
    try {
      if (rows.length > 0) await hook(rows, hookContext(session));
    } catch (error) {
      // The rows are written by now, so a server error from inside the hook must not pass for one of theirs.
      const origin: Origin | undefined = rows.length === 1 ? rows[0].origin : undefined;
      throw toRowpipeError(
        error instanceof RowError ? new Error(error.message, { cause: error }) : error,
        'STEP_FAILED',
        origin && positionOf(origin),
      );
    }
  }
}
