import {
  type Batch,
  getField,
  type Origin,
  type Problem,
  positionOf,
  REJECT_FIELDS,
  type Row,
  RowpipeError,
  restoreBatch,
  Spool,
  type StoredBatch,
  setField,
  showValue,
  storeBatch,
} from '@rowpipe/core';
import type { TableJob } from '../table-job.ts';
import { type ColumnSpelling, type Convention, spellingOf } from './column-spelling.ts';
import type { Field } from './fields.ts';

/** How many rows are searched for a number that settles the decimal mark. Dates are searched to the end. */
const NUMBER_LOOKAHEAD = 10_000;

const DESCRIPTIONS: Record<Convention, string> = {
  '.': 'a decimal point',
  ',': 'a decimal comma',
  dmy: 'the day before the month',
  mdy: 'the month before the day',
};
const OPTIONS = { number: 'locale', date: 'dateFormat or locale' };

interface Watched {
  readonly field: Field;
  readonly spelling: ColumnSpelling;
  /** Set once, so that a value is read alike whenever its turn comes. */
  convention: Convention | undefined;
  /** How it was decided: `none` if it could not be. */
  basis: 'option' | 'value' | 'assumed' | 'none' | undefined;
  /** The number of the row from which an ambiguous value has been waiting. */
  waitingSince: number | undefined;
  /** There was no evidence at all, so `1.234` is taken as written, and `1,234` stays ambiguous. */
  standardOnly?: boolean;
}

export interface Spelled extends Batch<Row> {
  readonly problems: ReadonlyMap<number, readonly Problem[]>;
}

/**
 * Rewrites the text of typed columns, such as `1.234,50` or `5 Apr 2021`, in the standard form. A value that can
 * be read in two ways waits, with all rows after it, until another value of its column tells which.
 */
export class Speller {
  readonly #job: Pick<TableJob, 'context' | 'reading'>;
  readonly #watched: Watched[] = [];
  readonly #known = new Set<string>();
  #rows = 0;
  /** The source is a rejects file, which may lack the rows that showed how the original was spelled. */
  #fedBack = false;
  #held: Spool<StoredBatch> | undefined;

  constructor(job: Pick<TableJob, 'context' | 'reading'>) {
    this.#job = job;
  }

  watch(fields: readonly Field[]): void {
    for (const field of fields) {
      if (this.#known.has(field.name)) continue;
      this.#known.add(field.name);
      // Text from a typed source is in the standard form.
      const kind = this.#job.context.shape.columns?.find(({ name }) => name === field.name)?.type?.kind ?? 'text';
      const spelling = kind === 'text' ? spellingOf(field.column.type, this.#job.reading) : undefined;
      const convention = spelling?.stated;
      if (spelling)
        this.#watched.push({ field, spelling, convention, basis: convention && 'option', waitingSince: undefined });
    }
  }

  async *add(batch: Batch<Row>): AsyncGenerator<Spelled> {
    this.#fedBack ||= REJECT_FIELDS.every((name) => name in Object(batch.origins[0]?.raw));
    const unusual = this.#observe(batch);
    if (!this.#held && !this.#waiting) return yield this.#rewrite(batch, unusual);
    this.#held ??= new Spool();
    await this.#held.add(storeBatch(batch));
    yield* this.release(() => false);
  }

  get #waiting(): boolean {
    return this.#watched.some(({ waitingSince }) => waitingSince !== undefined);
  }

  /** Gives the rows that were held, if nothing waits once the chosen subjects are decided without more evidence. */
  async *release(decideNow: (subject: ColumnSpelling['subject']) => boolean): AsyncGenerator<Spelled> {
    for (const column of this.#watched) {
      if (column.waitingSince !== undefined && decideNow(column.spelling.subject)) this.#giveUp(column);
    }
    const held = this.#held;
    if (!held || this.#waiting) return;
    for await (const stored of held.items()) yield this.#rewrite(restoreBatch(stored), stored.rows.keys());
    await this.close();
  }

  async close(): Promise<void> {
    await this.#held?.close();
    this.#held = undefined;
  }

  /** Gathers evidence, and gives the indexes of the rows that have text in another than the standard form. */
  #observe({ rows, origins }: Batch<Row>): number[] {
    const unusual: number[] = [];
    const watched = this.#watched;
    for (let index = 0; index < rows.length && watched.length > 0; index++, this.#rows++) {
      const row = rows[index];
      for (const column of watched) {
        const { field, spelling, waitingSince } = column;
        if (
          waitingSince !== undefined &&
          spelling.subject === 'number' &&
          this.#rows - waitingSince > NUMBER_LOOKAHEAD
        ) {
          this.#giveUp(column);
        }
        const text = row[field.name];
        if (typeof text !== 'string' || spelling.isStandard(text, column.convention)) continue;
        if (unusual.at(-1) !== index) unusual.push(index);
        if (column.basis === undefined || column.basis === 'assumed') this.#weigh(column, text, origins[index]);
      }
    }
    return unusual;
  }

  #weigh(column: Watched, text: string, origin: Origin): void {
    const { field, spelling } = column;
    const [first, second] = spelling.conventions.map((convention) => spelling.read(text, convention));
    if (first === second) return;
    if (first !== undefined && second !== undefined) {
      if (!column.basis) column.waitingSince ??= this.#rows;
      return;
    }
    const shown = spelling.conventions[first === undefined ? 1 : 0];
    if (column.convention && column.convention !== shown) {
      const message = `${showValue(text)} has ${DESCRIPTIONS[shown]}, but earlier values were read with ${DESCRIPTIONS[column.convention]}`;
      throw new RowpipeError('AMBIGUOUS_INPUT', message, {
        ...positionOf(origin),
        field: field.name,
        hint: 'Set locale.',
      });
    }
    Object.assign(column, { convention: shown, basis: 'value', waitingSince: undefined });
    if (shown !== '.') this.#job.context.notice(`${field.name}: read with ${DESCRIPTIONS[shown]}`, origin.line);
  }

  /** With nothing in its own column to go by, a number follows the other columns, if they agree. */
  #giveUp(column: Watched): void {
    const { spelling, field } = column;
    const shown = new Set(this.#watched.filter(({ basis }) => basis === 'value').map(({ convention }) => convention));
    const marks = spelling.subject === 'number' ? spelling.conventions.filter((one) => shown.has(one)) : [];
    // `1.234` beside decimal commas may well be a weight that another program wrote, so that is not assumed.
    const follows = marks.length === 1 && (marks[0] === '.' || field.column.type.kind === 'integer');
    column.waitingSince = undefined;
    column.convention = follows ? marks[0] : undefined;
    column.basis = follows ? 'assumed' : 'none';
    if (follows) this.#job.context.notice(`${field.name}: read with ${DESCRIPTIONS[marks[0]]}, like the other columns`);
    else if (
      marks.length === 0 &&
      !this.#fedBack &&
      spelling.subject === 'number' &&
      field.column.type.kind !== 'integer'
    ) {
      column.convention = '.';
      column.basis = 'assumed';
      column.standardOnly = true;
    }
  }

  #rewrite(batch: Batch<Row>, indexes: Iterable<number>): Spelled {
    const problems = new Map<number, Problem[]>();
    let rows = batch.rows as Row[];
    for (const index of indexes) {
      if (rows === batch.rows) rows = [...rows];
      const row = { ...rows[index] };
      for (const column of this.#watched) {
        const { name } = column.field;
        const value = getField(row, name);
        if (typeof value !== 'string' || column.spelling.isStandard(value, column.convention)) continue;
        const read = this.#read(column, value);
        if (typeof read === 'string') setField(row, name, read);
        else problems.set(index, [...(problems.get(index) ?? []), { field: name, value, ...read }]);
      }
      rows[index] = row;
    }
    return { rows, origins: batch.origins, problems };
  }

  /** Text that no convention can read is left for `coerce` to judge. */
  #read(column: Watched, text: string): string | Omit<Problem, 'field'> {
    const { spelling, convention, basis } = column;
    const option = OPTIONS[spelling.subject];
    const own = convention && !column.standardOnly ? spelling.read(text, convention) : undefined;
    if (own !== undefined) return own;
    const [first, second] = spelling.conventions.map((one) => spelling.read(text, one));
    if (first === second) return first ?? text;
    if (first !== undefined && second !== undefined) {
      return {
        code: 'AMBIGUOUS_INPUT',
        reason: `can be ${first} or ${second}, and nothing in its column tells which; set ${option}`,
      };
    }
    const shown = spelling.conventions[first === undefined ? 1 : 0];
    if (!convention || convention === shown || (basis !== 'option' && spelling.isStandard(text, shown)))
      return (first ?? second) as string;
    const others = basis === 'option' ? 'the locale has' : 'its column has';
    return { reason: `has ${DESCRIPTIONS[shown]}, where ${others} ${DESCRIPTIONS[convention]}` };
  }
}
