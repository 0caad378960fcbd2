import { Decimal, type Resource, RowpipeError, type RunContext, showValue, toText } from '@rowpipe/core';
import { CoercionError, coercerFor, isDate, isNumber } from '../coercion/index.ts';
import type { TableColumn } from '../contracts/index.ts';
import { FieldFormat } from './field-format.ts';
import { type FormatOptions, type StatedFormats, statedFormats } from './stated-formats.ts';

const KEY = Symbol.for('rowpipe.formats');
const DISPUTED = new CoercionError(
  "is read differently by the run's savers; give them the same locale, dateFormat and timeZone, or convert it with mapFields",
  'FORMATS_DISAGREE',
);

/** Gives the standard form, or a `CoercionError`. A value that it cannot read is left for the column to judge. */
type Read = (value: unknown) => unknown;

const alike = (a: unknown, b: unknown): boolean =>
  a === b || (!(a instanceof CoercionError || b instanceof CoercionError) && toText(a) === toText(b));

function textReader(field: FieldFormat): Read {
  return (value) => {
    if (typeof value !== 'string') return value;
    const standard = field.parse(value);
    if (typeof standard !== 'string')
      return new CoercionError(standard.reason, standard.reasonCode ?? 'FORMAT_MISMATCH', standard.facts);
    // As text, the `1.234` that `1,234` gives would be a thousand to whatever reads it next.
    return field.format === ',' && standard !== value && standard.includes('.') ? new Decimal(standard) : standard;
  };
}

/** Nothing if the options do not concern the column. A `typed` value is in the standard form, but may lack a zone. */
function readerOf(stated: StatedFormats, { name, type }: TableColumn, typed: boolean): Read | undefined {
  const field = new FieldFormat(name, type, isNumber(type) ? 'number' : 'date', stated);
  const read = field.format && !typed ? textReader(field) : undefined;
  const { zone } = stated.zonesFor(name);
  if (isNumber(type) || type.kind === 'date' || !zone) return read;
  const inZone = coercerFor(type, { zone });
  return (value) => {
    const standard = read ? read(value) : value;
    return standard instanceof CoercionError ? standard : inZone(standard);
  };
}

/**
 * The `locale`, `dateFormat` and `timeZone` of a run's savers, for the values that no saver gets: those of children,
 * and the keys of relations. Steps open before the saver, but get their first row after it has opened.
 */
export class RunFormats implements Resource {
  readonly #stated = new Map<string, StatedFormats>();
  /** For text, and for typed values. */
  readonly #readers = [new Map<TableColumn, Read[]>(), new Map<TableColumn, Read[]>()];
  /** A text of each column that was read before any format was stated, and that a format could change. */
  readonly #samples = new Map<TableColumn, string>();

  static of(context: RunContext): Promise<RunFormats> {
    return context.resource(KEY, () => new RunFormats());
  }

  /** Prepares the options of a saver that is opening, and shares them with the run's steps. */
  static async state(context: RunContext, { locale, dateFormat, timeZone }: FormatOptions): Promise<StatedFormats> {
    const options = { locale, dateFormat, timeZone };
    const stated = await statedFormats(options, context);
    if ((locale ?? dateFormat ?? timeZone) !== undefined) (await RunFormats.of(context)).#add(options, stated);
    return stated;
  }

  #add(options: FormatOptions, stated: StatedFormats): void {
    const name = JSON.stringify(options);
    if (this.#stated.has(name)) return;
    this.#stated.set(name, stated);
    for (const readers of this.#readers) readers.clear();
    for (const [column, text] of this.#samples) {
      if (alike(text, this.read(column, text, false))) continue;
      const message = `${showValue(text)} was read for column ${column.name} before a saver told how the source writes numbers and dates`;
      const hint = 'List the savers of routeSaver in an object, or convert such values with mapFields.';
      throw new RowpipeError('AMBIGUOUS_INPUT', message, { hint });
    }
  }

  /** Whether a format can matter for a column. */
  static concerns({ type }: TableColumn): boolean {
    return isNumber(type) || isDate(type);
  }

  /** The standard form of a value for a column that this concerns, or a `CoercionError`. `typed`: the source declares its type. */
  read(column: TableColumn, value: unknown, typed: boolean): unknown {
    if (value === null || value === undefined) return value;
    if (this.#stated.size === 0) {
      const first = !typed && typeof value === 'string' && !this.#samples.has(column);
      if (first && (value.includes('.') || isDate(column.type))) this.#samples.set(column, value);
      return value;
    }
    const readers = this.#readersOf(column, typed);
    const standard = readers.length > 0 ? readers[0](value) : value;
    for (let at = 1; at < readers.length && !(standard instanceof CoercionError); at++) {
      if (!alike(standard, readers[at](value))) return DISPUTED;
    }
    return standard;
  }

  #readersOf(column: TableColumn, typed: boolean): Read[] {
    const known = this.#readers[Number(typed)];
    const readers =
      known.get(column) ?? [...this.#stated.values()].flatMap((one) => readerOf(one, column, typed) ?? []);
    known.set(column, readers);
    return readers;
  }

  close(): void {}
}
