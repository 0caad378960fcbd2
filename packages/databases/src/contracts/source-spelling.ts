import { type Resource, RowpipeError, type RunContext, showValue, toText } from '@rowpipe/core';
import { CoercionError, isDate, isNumber } from '../coercion/index.ts';
import { type Read, type Spelling, type SpellingReaders, spellingReaders } from './spelling-readers.ts';
import type { TableColumn } from './table.ts';

const KEY = Symbol.for('rowpipe.spelling');
const DISPUTED = new CoercionError(
  "is read differently by the run's savers; give them the same locale, dateFormat and timeZone, or convert it with mapFields",
);

const alike = (a: unknown, b: unknown): boolean =>
  a === b || (!(a instanceof CoercionError || b instanceof CoercionError) && toText(a) === toText(b));

/**
 * What a run's savers state about the source's spelling, for the values that no saver gets: those of children,
 * and the keys of relations. Steps open before the saver, but get their first row after it has opened.
 */
export class SourceSpelling implements Resource {
  readonly #stated = new Map<string, SpellingReaders>();
  readonly #readers = [new Map<TableColumn, Read[]>(), new Map<TableColumn, Read[]>()];
  /** A text of each column that was read while nothing was stated, and that a statement could change. */
  readonly #unguided = new Map<TableColumn, string>();

  static of(context: RunContext): Promise<SourceSpelling> {
    return context.resource(KEY, () => new SourceSpelling());
  }

  /** For a saver that is opening. */
  static async state(context: RunContext, { locale, dateFormat, timeZone }: Spelling): Promise<void> {
    if ((locale ?? dateFormat ?? timeZone) === undefined) return;
    await (await SourceSpelling.of(context)).#add({ locale, dateFormat, timeZone });
  }

  async #add(spelling: Spelling): Promise<void> {
    const name = JSON.stringify(spelling);
    if (this.#stated.has(name)) return;
    this.#stated.set(name, await spellingReaders(spelling));
    for (const readers of this.#readers) readers.clear();
    for (const [column, text] of this.#unguided) {
      if (alike(text, this.read(column, text, false))) continue;
      const message = `${showValue(text)} was read for column ${column.name} before a saver told how the source is spelled`;
      const hint = 'List the savers of routeSaver in an object, or convert such values with mapFields.';
      throw new RowpipeError('AMBIGUOUS_INPUT', message, { hint });
    }
  }

  /** Whether the spelling can matter for a column. */
  static concerns({ type }: TableColumn): boolean {
    return isNumber(type) || isDate(type);
  }

  /** The standard form of a value for a column that this concerns, or a `CoercionError`. `typed`: the source declares its type. */
  read(column: TableColumn, value: unknown, typed: boolean): unknown {
    if (value === null || value === undefined) return value;
    if (this.#stated.size === 0) {
      const doubtful = !typed && typeof value === 'string' && !this.#unguided.has(column);
      if (doubtful && (value.includes('.') || isDate(column.type))) this.#unguided.set(column, value);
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
    const readers = known.get(column) ?? [...this.#stated.values()].flatMap((of) => of(column.type, typed) ?? []);
    known.set(column, readers);
    return readers;
  }

  close(): void {}
}
