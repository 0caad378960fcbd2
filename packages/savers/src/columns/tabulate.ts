import {
  type Awaitable,
  type Batch,
  type Column,
  getField,
  is,
  isScalar,
  matchName,
  type OptionChecks,
  problemsOrThrow,
  REJECT_FIELDS,
  type Reject,
  type Row,
  type SaveContext,
  type Saved,
  Spool,
  unknownColumn,
} from '@rowpipe/core';
import { type CellMaker, type CellRules, cellMaker, isNested } from './cell-maker.ts';
import { type CellsOf, chosenColumns, fixedColumns } from './fixed-columns.ts';
import { FoundColumns } from './found-columns.ts';

export interface ColumnOptions {
  /** The columns to write, in order; `address.city` reaches into a nested value. By default every field. */
  readonly columns?: readonly string[];
}

export const COLUMN_OPTIONS: OptionChecks<ColumnOptions> = { columns: is.differentNames };

/** A tabular format. A cell is null or a scalar (`toText` knows them all); a list arrives as JSON text. */
export interface TableWriter extends CellRules {
  /** The columns of a file that is appended to. Fields find them by name, and one that has none is refused. */
  readonly existing?: readonly string[];
  /** Called once, before any `write`, also when there are no rows. */
  start(columns: readonly Column[]): Awaitable<void>;
  /** Each row has one cell for each column. */
  write(rows: readonly (readonly unknown[])[]): Awaitable<void>;
}

/** The number of rows held in memory while the columns are open, and the most looked at for nested values. */
const HELD_ROWS = 1000;

/** A list or a scalar as a row. */
export function asRow(value: unknown): Row {
  if (Array.isArray(value)) return Object.fromEntries(value.map((cell, index) => [`column_${index + 1}`, cell]));
  return isScalar(value) || value instanceof Map || value instanceof Set ? { value } : (value as Row);
}

/** Fails on the first of `names` that is none of `known`, and is neither a part of one nor has one as its part. */
function checkNames(names: readonly string[], known: readonly string[], loose: boolean, fault: string): void {
  for (const name of names) {
    if (known.includes(name) || (loose && matchName(name, known) !== undefined)) continue;
    if (known.some((other) => name.startsWith(`${other}.`) || other.startsWith(`${name}.`))) continue;
    throw unknownColumn(`${fault} "${name}"`, name, known);
  }
}

class Table {
  readonly #writer: TableWriter;
  readonly #context: SaveContext;
  readonly #cellOf: CellMaker;
  readonly #spool = new Spool<unknown[][]>();
  #held: unknown[][] = [];
  /** Set while the columns are open. */
  #found: FoundColumns | undefined;
  /** Declared columns that have shown no value yet, and so may be nested. Unset if the columns stay open to the last row. */
  #unseen: string[] | undefined;
  #cellsOf: CellsOf;
  #unstarted: readonly Column[] | undefined;

  constructor(context: SaveContext, { columns: chosen }: ColumnOptions, writer: TableWriter) {
    this.#writer = writer;
    this.#context = context;
    this.#cellOf = cellMaker(writer, context);
    const declared = context.shape.columns;
    const fields = declared?.map(({ name }) => name);
    const { existing } = writer;
    if (chosen && fields?.length) checkNames(chosen, fields, false, 'columns: the rows have no field');
    if (existing) checkNames(chosen ?? fields ?? [], existing, true, 'the file to append to has no column');
    const names = existing ?? chosen;
    if (names) {
      this.#unstarted = names.map((name) => declared?.find((column) => column.name === name) ?? { name });
      this.#cellsOf = this.#cellsFor(names, chosen);
      return;
    }
    const found = new FoundColumns(declared ?? [], this.#cellOf);
    this.#found = found;
    this.#cellsOf = (row) => found.cellsOf(row);
    // A reject may hold anything, whatever its source declared.
    if (fields?.length && !REJECT_FIELDS.every((name) => fields.includes(name))) {
      this.#unseen = declared?.filter(({ type }) => !type).map(({ name }) => name);
    }
  }

  #cellsFor(names: readonly string[], chosen: readonly string[] | undefined): CellsOf {
    if (chosen === names) return chosenColumns(names, this.#cellOf);
    const aligned = fixedColumns(names, this.#cellOf);
    if (!chosen) return aligned;
    const pick = chosenColumns(chosen, (value) => value);
    return (row) => aligned(Object.fromEntries(pick(row).map((value, index) => [chosen[index], value])));
  }

  /** Row by row, so that the batch size has no say in it: settles on the declared columns if they prove flat. */
  #watch(row: Row, unseen: readonly string[]): void {
    if (unseen.some((name) => isNested(getField(row, name)))) {
      this.#unseen = undefined;
      return;
    }
    this.#unseen = unseen.filter((name) => (getField(row, name) ?? null) === null);
    if (this.#unseen.length > 0 && this.#held.length < HELD_ROWS) return;
    const arrange = this.#settle();
    this.#held = this.#held.map(arrange);
  }

  /** Closes the columns, and gives what puts the cells of a held row in their order. */
  #settle(): (cells: readonly unknown[]) => unknown[] {
    const { columns, arrange } = (this.#found as FoundColumns).settle();
    this.#unstarted = columns;
    const names = columns.map(({ name }) => name);
    this.#cellsOf = fixedColumns(names, this.#cellOf);
    this.#found = undefined;
    this.#unseen = undefined;
    return arrange;
  }

  async save({ rows, origins }: Batch<unknown>): Promise<Saved> {
    const rejects: Reject[] = [];
    const rejectsLeft = this.#context.rejectsLeft();
    let index = 0;
    // A stream could not take back the rows after the reject that ends the run.
    for (; index < rows.length && rejects.length <= rejectsLeft; index++) {
      const given = rows[index];
      const row = (given as Row | undefined)?.constructor === Object ? (given as Row) : asRow(given);
      try {
        this.#held.push(this.#cellsOf(row));
      } catch (error) {
        rejects.push({ origin: origins[index], problems: problemsOrThrow(error), row });
        continue;
      }
      if (this.#unseen) this.#watch(row, this.#unseen);
    }
    if (!this.#found) await this.#write(this.#held.splice(0));
    else if (!this.#unseen && this.#held.length >= HELD_ROWS) await this.#spool.add(this.#held.splice(0));
    return { inserted: index - rejects.length, rejects };
  }

  async #write(rows: readonly unknown[][]): Promise<void> {
    const columns = this.#unstarted;
    this.#unstarted = undefined;
    if (columns) await this.#writer.start(columns);
    if (rows.length > 0) await this.#writer.write(rows);
  }

  async finish(): Promise<void> {
    if (!this.#found) return this.#write([]);
    const arrange = this.#settle();
    for await (const rows of this.#spool.items()) {
      this.#context.signal.throwIfAborted();
      await this.#write(rows.map(arrange));
    }
    await this.#write(this.#held.map(arrange));
  }

  close(): Promise<void> {
    return this.#spool.close();
  }
}

/**
 * Feeds rows to a tabular format as cells; the result serves as a `FileWriter`. The columns are those of the
 * option, or else of the shape. Where there is no shape, or values are nested, rows wait on disk until the last
 * one has shown its fields.
 */
export function tabulate(
  context: SaveContext,
  options: ColumnOptions,
  writer: TableWriter,
): { save(batch: Batch<unknown>): Promise<Saved>; finish(): Promise<void>; close(): Promise<void> } {
  const table = new Table(context, options, writer);
  return {
    save: (batch) => table.save(batch),
    finish: () => table.finish(),
    close: () => table.close(),
  };
}
