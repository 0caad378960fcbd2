import { type Bisection, bisect } from '@rowpipe/core';
import { isRowError, RowError } from '@rowpipe/databases/contracts';
import { columnOf, foreignReference, insertRows, loadable, refersToItself, withSupplied } from '@rowpipe/databases/sql';
import type { FallbackWriter, WriterParts } from '../load/writers.ts';
import { type CoercedRow, commitsAsItGoes } from '../table-job.ts';
import { ConstraintPrecheck } from './constraint-precheck.ts';

/** The most rows that the server is given to try one by one in a single call. */
const MOST_AT_ONCE = 1000;

/** Appends rows such that each error of the server's lands on its own row. */
export class InsertWriter implements FallbackWriter {
  readonly #parts: WriterParts;
  readonly #precheck: ConstraintPrecheck;
  /**
   * In a table that refers to itself, a row may come before its parent. Whether the server takes that depends on
   * where a statement happens to end, so such rows wait here until all others are stored.
   */
  #early: CoercedRow[] | undefined;

  constructor(parts: WriterParts) {
    this.#parts = parts;
    this.#precheck = new ConstraintPrecheck(parts.job);
    if (!commitsAsItGoes(parts.job) && refersToItself(parts.job.table)) this.#early = [];
  }

  async write(rows: readonly CoercedRow[], error?: RowError): Promise<void> {
    const { job, fields } = this.#parts;
    const likely = await this.#precheck.likelyViolations(rows, fields.columns);
    if (likely.size > 0 && this.#mayReorder(rows)) {
      await this.#bisect(rows.filter((row) => !likely.has(row)));
      return this.#writeEach([...likely]);
    }
    // What a table without transactions took of a failed statement would stay, so it gets a row at a time.
    const parts = job.table.transactional ? [rows] : rows.map((row) => [row]);
    for (const part of parts) await this.#bisect(part, { known: likely.size > 0 ? undefined : error, likely });
  }

  /**
   * Whether the other rows may go ahead of those that will probably be refused. The pre-check also finds every row that
   * clashes with one of those, so they may, unless rows affect each other in further ways or a reject may end the run.
   */
  #mayReorder(rows: readonly CoercedRow[]): boolean {
    const {
      job: { table },
      fields,
      outcomes,
    } = this.#parts;
    // The pre-check cannot see a clash in a value that the server fills in, though a generated id makes none.
    const unseen = table.uniqueKeys.flat().some((name) => {
      const column = columnOf(table, name);
      const at = fields.columns.indexOf(column);
      const filled = (column.computed || column.hasDefault) && !column.autoIncrement;
      return filled && rows.some(({ cells }) => cells[at] === undefined);
    });
    const independent = !unseen && !table.hasOtherUnique && !table.hasTriggers && !refersToItself(table);
    return table.transactional && independent && outcomes.rejectsLeft >= rows.length;
  }

  /** Has the server try each row alone. None of the rejects may be able to end the run. */
  async #writeEach(rows: readonly CoercedRow[]): Promise<void> {
    for (let start = 0; start < rows.length; start += MOST_AT_ONCE) {
      const part = rows.slice(start, start + MOST_AT_ONCE);
      const errors = await this.#insertEach(part);
      if (!errors) await this.#bisect(part, { likely: new Set(part) });
      for (const [at, error] of errors?.entries() ?? []) {
        if (error) this.#reject(part[at], error);
        else this.#count([part[at]]);
      }
    }
  }

  /** Nothing where the server cannot do it, or not for these rows. */
  async #insertEach(rows: readonly CoercedRow[]): Promise<(RowError | undefined)[] | undefined> {
    const { session, table } = this.#parts.job;
    const { insertEach } = session.connection;
    const given = rows.map((row) => row.cells);
    const { columns, rows: cells } = withSupplied(table, this.#parts.fields.columns, given);
    if (!insertEach || rows.length < 2 || !loadable(session, table, columns, cells)) return undefined;
    if (await foreignReference(session, table, columns, cells)) return undefined;
    await session.ids.beforeInsert(table, columns);
    return session
      .attempt(async () => (await insertEach(table, columns, cells)).map(session.connection.shown))
      .catch((error) => {
        if (error instanceof RowError || error.code === 'DATABASE_ERROR') return undefined;
        throw error;
      });
  }

  #bisect(
    rows: readonly CoercedRow[],
    hints?: Pick<Bisection<CoercedRow, RowError>, 'known' | 'likely'>,
  ): Promise<void> {
    const {
      job: { session, table },
      fields,
      outcomes,
    } = this.#parts;
    return bisect(rows, {
      ...hints,
      attempt: async (part) => {
        const cells = part.map((row) => row.cells);
        await session.attempt(() => insertRows(session, table, fields.columns, cells));
        this.#count(part);
      },
      isItemError: isRowError,
      reject: (row, error) => this.#reject(row, error),
      stopped: () => outcomes.stopped,
    });
  }

  #count(stored: readonly CoercedRow[]): void {
    const { outcomes, sample } = this.#parts;
    outcomes.inserted += stored.length;
    outcomes.changes.push(...sample.inserts(stored));
  }

  #reject(row: CoercedRow, error: RowError): void {
    const { outcomes, fields } = this.#parts;
    this.#precheck.note(error);
    if (this.#early && error.problems[0].reasonCode === 'FOREIGN_KEY_VIOLATION') this.#early.push(row);
    else outcomes.reject(row, fields.blame(error.problems));
  }

  /** Tries the early rows in passes, alternately backwards, until a pass stores none. The rest are then rejected. */
  async finish(): Promise<void> {
    const early = this.#early ?? [];
    for (let before = 0; early.length > 0 && early.length !== before; ) {
      before = early.length;
      await this.write(early.splice(0).reverse());
    }
    this.#early = undefined;
    await this.write(early.sort((a, b) => a.origin.record - b.origin.record));
  }
}
