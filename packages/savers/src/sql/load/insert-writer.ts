import { RowError } from '@rowpipe/databases/contracts';
import { columnOf, insertRows, loadable, refersToItself, type SqlColumn } from '@rowpipe/databases/sql';
import type { ChangeSample } from '../change-sample.ts';
import type { Fields } from '../columns/fields.ts';
import { bisect } from '../recover/bisect.ts';
import { ConstraintPrecheck } from '../recover/constraint-precheck.ts';
import type { CoercedRow, Outcomes, TableJob } from '../table-job.ts';
import type { CarefulWriter } from './bulk-writer.ts';

/** The most suspects that the server is given to try in one go. */
const MOST_AT_ONCE = 1000;

/** Appends rows such that each refusal lands on its own row. */
export class InsertWriter implements CarefulWriter {
  readonly suspects: ConstraintPrecheck;
  readonly #job: TableJob;
  readonly #fields: Fields;
  readonly #outcomes: Outcomes;
  readonly #sample: ChangeSample;
  #expectsRefusals = false;
  /**
   * In a table that refers to itself, a row may come before its parent. Whether the server takes that depends on
   * where a statement happens to end, so such rows wait here until all others are stored.
   */
  #early: CoercedRow[] | undefined;

  constructor(job: TableJob, fields: Fields, outcomes: Outcomes, sample: ChangeSample) {
    const { table, context } = job;
    this.#job = job;
    this.#fields = fields;
    this.#outcomes = outcomes;
    this.#sample = sample;
    this.suspects = new ConstraintPrecheck(job);
    if ((context.transaction ?? 'run') === 'run' && refersToItself(table)) this.#early = [];
  }

  get expectsRefusals(): boolean {
    return this.#expectsRefusals;
  }

  /**
   * Whether, of this many rows, the others may go ahead of the suspects. A row that clashes with a suspect is one
   * too, so they may, unless rows affect each other in further ways or a reject may end the run.
   */
  mayOvertake(rows: number, isGiven = (column: SqlColumn) => this.#fields.columns.includes(column)): boolean {
    const { table } = this.#job;
    // The search cannot see a clash in a value that the server fills in, though a generated id makes none.
    const unseen = table.uniqueKeys
      .flat()
      .map((name) => columnOf(table, name))
      .some((column) => (column.computed || column.hasDefault) && !column.autoIncrement && !isGiven(column));
    if (unseen) return false;
    const independent = !table.hasOtherUnique && !table.hasTriggers && !refersToItself(table);
    return table.transactional && independent && this.#outcomes.rejectsLeft >= rows;
  }

  async writeNow(rows: readonly CoercedRow[], columns: readonly SqlColumn[], rowError?: RowError): Promise<void> {
    const suspects = await this.suspects.among(rows, columns);
    this.#expectsRefusals = suspects.size > 0;
    const isGiven = (column: SqlColumn): boolean =>
      rows.every(({ cells }) => cells[columns.indexOf(column)] !== undefined);
    if (suspects.size > 0 && this.mayOvertake(rows.length, isGiven)) {
      await this.#bisect(
        rows.filter((row) => !suspects.has(row)),
        columns,
        {},
      );
      return this.writeSuspects([...suspects], columns);
    }
    // What a table without transactions took of a failed statement would stay, so it gets a row at a time.
    const parts = this.#job.table.transactional ? [rows] : rows.map((row) => [row]);
    for (const part of parts)
      await this.#bisect(part, columns, { known: suspects.size > 0 ? undefined : rowError, suspects });
  }

  /** Has the server try each row alone. None of the rejects may be able to end the run. */
  async writeSuspects(rows: readonly CoercedRow[], columns: readonly SqlColumn[]): Promise<void> {
    for (let start = 0; start < rows.length; start += MOST_AT_ONCE) {
      const part = rows.slice(start, start + MOST_AT_ONCE);
      const rowErrors = await this.#insertEach(part, columns);
      if (!rowErrors) await this.#bisect(part, columns, { suspects: new Set(part) });
      for (const [at, rowError] of rowErrors?.entries() ?? []) {
        if (rowError) this.#refuse(part[at], rowError);
        else this.#count([part[at]]);
      }
    }
  }

  /** Nothing where the server cannot do it, or not for these rows. */
  async #insertEach(
    rows: readonly CoercedRow[],
    columns: readonly SqlColumn[],
  ): Promise<(RowError | undefined)[] | undefined> {
    const { session, table } = this.#job;
    const { insertEach } = session.connection;
    const cells = rows.map((row) => row.cells);
    if (!insertEach || rows.length < 2 || !loadable(session, table, columns, cells)) return undefined;
    await session.ids.beforeInsert(table, columns);
    return session
      .attempt(() => insertEach(table, columns, cells))
      .catch((error) => {
        if (error instanceof RowError || error.code === 'DATABASE_ERROR') return undefined;
        throw error;
      });
  }

  #bisect(
    rows: readonly CoercedRow[],
    columns: readonly SqlColumn[],
    hints: Parameters<typeof bisect>[4],
  ): Promise<void> {
    const { session, table } = this.#job;
    const write = async (part: CoercedRow[]): Promise<void> => {
      const cells = part.map((row) => row.cells);
      await session.attempt(() => insertRows(session, table, columns, cells));
      this.#count(part);
    };
    return bisect(rows, this.#outcomes, write, (row, rowError) => this.#refuse(row, rowError), hints);
  }

  #count(stored: readonly CoercedRow[]): void {
    this.#outcomes.inserted += stored.length;
    this.#outcomes.changes.push(...this.#sample.inserts(stored));
  }

  #refuse(row: CoercedRow, rowError: RowError): void {
    this.suspects.note(rowError);
    this.#expectsRefusals = true;
    if (this.#early && rowError.violation === 'foreign key') this.#early.push(row);
    else this.#outcomes.reject(row, this.#fields.blame(rowError.problems));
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
