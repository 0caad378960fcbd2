import {
  type Batch,
  BatchSpool,
  type ColumnType,
  type FieldFormats,
  getField,
  type Origin,
  type Problem,
  positionOf,
  REJECT_FIELDS,
  type Row,
  RowpipeError,
  type SaveContext,
  setField,
  showValue,
} from '@rowpipe/core';
import { isDate, isNumber } from '../coercion/index.ts';
import { DESCRIPTIONS, FieldFormat, type Format } from './field-format.ts';
import { MarkEvidence } from './mark-evidence.ts';
import type { StatedFormats } from './stated-formats.ts';

type InferenceContext = Pick<SaveContext, 'shape' | 'notice' | 'fieldFormats' | 'chunk'>;

/** The first value of a field that can be read in two ways. */
interface Ambiguous {
  readonly row: number;
  readonly text: string;
  readonly origin: Origin;
}

/** How many rows are searched for a number that settles the decimal mark. Dates are searched to the end. */
const NUMBER_LOOKAHEAD = 10_000;

/** An amount such as `$1,250`, in a currency whose comma groups thousands. */
const GROUPED_AMOUNT = /^[(\s-]*(?:(?:US|CA?|AU?|NZ|HK|S)?\$|[£¥￥₹₩]|USD|GBP|JPY|CNY|INR)[(\s-]*\d+,\d{3}\)?\s*$/;

/**
 * Infers from the values how a source writes numbers and dates, such as `1.234,50` or `05/04/2021`. A value that can be
 * read in two ways waits, with all rows after it, until another value of its field shows which is meant.
 */
export class FormatInference {
  readonly #context: InferenceContext;
  readonly #stated: StatedFormats;
  readonly #given: FieldFormats;
  readonly #fields: FieldFormat[] = [];
  readonly #waiting = new Map<FieldFormat, Ambiguous>();
  readonly #evidence: MarkEvidence;
  #rows = 0;
  /** The source is a rejects file, which may lack the rows that showed the original's formats. */
  #fedBack = false;
  #held: BatchSpool<Row> | undefined;

  constructor(context: InferenceContext, stated: StatedFormats) {
    this.#context = context;
    this.#stated = stated;
    this.#evidence = new MarkEvidence(context.shape);
    this.#given = context.fieldFormats ?? {};
  }

  /** What has been inferred so far. */
  get formats(): FieldFormats {
    const inferred = this.#fields.flatMap(({ name, format, basis }) =>
      format && basis !== 'option' ? [[name, basis === 'assumed' ? { format, assumed: true } : { format }]] : [],
    );
    return { ...this.#given, ...Object.fromEntries(inferred) };
  }

  /** Starts to watch a field that goes to a column of this type. Gives nothing if it has no format to infer. */
  watch(name: string, type: ColumnType): FieldFormat | undefined {
    const known = this.#fields.find((field) => field.name === name);
    // Text from a typed source is in the standard form.
    const kind = this.#context.shape.columns?.find((column) => column.name === name)?.type?.kind ?? 'text';
    if (known || kind !== 'text' || !(isNumber(type) || isDate(type))) return known;
    const field = new FieldFormat(name, type, isNumber(type) ? 'number' : 'date', this.#stated);
    const given = getField(this.#given, name) as FieldFormats[string] | undefined;
    if (given && !field.basis && field.candidates.includes(given.format)) {
      const shown = Object.values(this.#given).some(({ format, assumed }) => format === given.format && !assumed);
      field.format = given.format;
      field.basis = given.assumed ? 'assumed' : 'value';
      field.standardOnly = !shown;
    }
    this.#fields.push(field);
    return field;
  }

  /** Takes a batch, and gives the batches whose formats are known by now. */
  async *add(batch: Batch<Row>): AsyncGenerator<Batch<Row>> {
    this.#fedBack ||= REJECT_FIELDS.every((name) => name in Object(batch.origins[0]?.raw));
    this.#evidence.addFirst(batch);
    this.#observe(batch);
    if (!this.#held && this.#waiting.size === 0) return yield batch;
    this.#held ??= new BatchSpool();
    await this.#held.add(batch);
    yield* this.release(() => false);
  }

  /** Gives the rows that were held, if nothing waits once the chosen subjects are decided without more evidence. */
  async *release(decideNow: (subject: FieldFormat['subject']) => boolean): AsyncGenerator<Batch<Row>> {
    for (const field of this.#fields) {
      const ambiguous = this.#waiting.get(field);
      if (!ambiguous || !decideNow(field.subject)) continue;
      if (this.#context.chunk?.last === false) throw cannotWait(field, ambiguous);
      this.#giveUp(field);
    }
    if (!this.#held || this.#waiting.size > 0) return;
    yield* this.#held.batches();
    await this.close();
  }

  async close(): Promise<void> {
    await this.#held?.close();
    this.#held = undefined;
  }

  /** A released row with its numbers and dates in the standard form. Adds to `problems` what cannot be read. */
  standardize(row: Row, problems: Problem[]): Row {
    let standard = row;
    for (const field of this.#fields) {
      const value = row?.[field.name];
      const parsed = typeof value === 'string' ? field.parse(value) : value;
      if (typeof value !== 'string' || parsed === value) continue;
      if (typeof parsed !== 'string') problems.push({ field: field.name, value, ...(parsed as Problem) });
      else {
        if (standard === row) standard = { ...row };
        setField(standard, field.name, parsed);
      }
    }
    return standard;
  }

  /**
   * `standardize` for a row that is not saved, and so has no say in the formats. Text that only an inferred format
   * could read is left out, since what is inferred by now depends on how far the run has come.
   */
  standardizeAlone(row: Row, problems: Problem[]): Row {
    const standard = { ...row };
    for (const field of this.#fields) {
      const value = getField(row, field.name);
      if (typeof value !== 'string') continue;
      const [first, second] = field.readings(value);
      const parsed = field.basis === 'option' || first === second ? field.parse(value) : undefined;
      if (typeof parsed === 'object') problems.push({ field: field.name, value, ...parsed });
      setField(standard, field.name, typeof parsed === 'string' ? parsed : undefined);
    }
    return standard;
  }

  #observe({ rows, origins }: Batch<Row>): void {
    const fields = this.#fields.filter((field) => this.#waiting.has(field) || (field.open && mayShow(field, rows)));
    for (let index = 0; index < rows.length && fields.length > 0; index++, this.#rows++) {
      if (this.#waitsForMark()) this.#evidence.add(origins[index].raw ?? rows[index]);
      for (const field of fields) {
        const waited = this.#rows - (this.#waiting.get(field)?.row ?? this.#rows);
        if (field.subject === 'number' && waited > NUMBER_LOOKAHEAD) this.#giveUp(field);
        const text = rows[index]?.[field.name];
        if (field.open && typeof text === 'string' && !field.showsNothing(text))
          this.#weigh(field, text, origins[index]);
      }
    }
  }

  #waitsForMark(): boolean {
    return this.#waiting.size > 0 && [...this.#waiting.keys()].some(({ subject }) => subject === 'number');
  }

  #weigh(field: FieldFormat, text: string, origin: Origin): void {
    const [first, second] = field.readings(text);
    if (first === second) return;
    if (first !== undefined && second !== undefined) {
      if (field.basis || this.#waiting.has(field)) return;
      this.#context.chunk?.requireTurn();
      this.#waiting.set(field, { row: this.#rows, text, origin });
      this.#evidence.add(origin.raw);
      return;
    }
    this.#context.chunk?.requireTurn();
    const shown = field.candidates[first === undefined ? 1 : 0];
    if (field.format && field.format !== shown) {
      const message = `${showValue(text)} has ${DESCRIPTIONS[shown]}, but earlier values were read with ${DESCRIPTIONS[field.format]}`;
      throw new RowpipeError('AMBIGUOUS_INPUT', message, {
        ...positionOf(origin),
        field: field.name,
        hint: 'Set locale.',
        facts: { options: ['locale'] },
      });
    }
    field.format = shown;
    field.basis = 'value';
    this.#waiting.delete(field);
    if (shown !== '.') this.#report(field, shown, origin.line);
  }

  /** With nothing in its own field to go by, a number follows the rest of the source, if all of that agrees. */
  #giveUp(field: FieldFormat): void {
    const { text, origin } = this.#waiting.get(field) as Ambiguous;
    this.#waiting.delete(field);
    field.basis = 'none';
    if (field.subject === 'date') return;
    const shown = new Set(this.#fields.filter(({ basis }) => basis === 'value').map(({ format }) => format));
    const marks = field.candidates.filter((format) => shown.has(format));
    const whole = field.type.kind === 'integer';
    if (marks.length === 1) {
      // `1.234` beside decimal commas may well be a weight that another program wrote, so that is not assumed.
      if (marks[0] === '.' ? this.#evidence.showsComma : !whole) return;
      [field.format, field.basis] = [marks[0], 'assumed'];
      this.#report(field, marks[0]);
    } else if (marks.length > 1 || this.#evidence.suggestsComma) {
      return;
    } else if (GROUPED_AMOUNT.test(text)) {
      [field.format, field.basis] = ['.', 'value'];
      this.#report(field, '.', origin.line);
    } else if (!this.#fedBack && !whole) {
      [field.format, field.basis, field.standardOnly] = ['.', 'assumed', true];
      if (field.parse(text) === text) this.#reportAsWritten(field, text, origin.line);
    }
  }

  #reportAsWritten(field: FieldFormat, value: string, line?: number): void {
    const message = `${field.name}: ${showValue(value)} was read with a decimal point; set locale if that groups thousands`;
    const facts = { field: field.name, value, readings: field.readings(value), formats: field.candidates };
    this.#context.notice(message, line, { code: 'FORMAT_ASSUMED', facts: { ...facts, options: ['locale'] } });
  }

  #report({ name, basis }: FieldFormat, format: Format, line?: number): void {
    const assumed = basis === 'assumed';
    const message = `${name}: read with ${DESCRIPTIONS[format]}${assumed ? ', like the other columns' : ''}`;
    this.#context.notice(message, line, { code: 'FORMAT_INFERRED', facts: { field: name, format, assumed } });
  }
}

/** Whether any of the rows could show something of a field's format. In most batches none does. */
function mayShow(field: FieldFormat, rows: readonly Row[]): boolean {
  const { name } = field;
  for (let index = 0; index < rows.length; index++) {
    const text = rows[index]?.[name];
    if (typeof text === 'string' && !field.showsNothing(text)) return true;
  }
  return false;
}

function cannotWait({ name, subject }: FieldFormat, { text, origin }: Ambiguous): RowpipeError {
  const message = `${showValue(text)} can be read in two ways, and a queued import cannot wait for a later chunk to tell which`;
  const hint = `Set ${subject === 'number' ? 'locale' : 'dateFormat'} with saveWith, or give the run fieldFormats.`;
  return new RowpipeError('AMBIGUOUS_INPUT', message, { ...positionOf(origin), field: name, hint });
}
