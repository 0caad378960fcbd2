import { type Problem, type ReadBatch, type Row, RowpipeError, type RunContext } from '@rowpipe/core';
import {
  DEFAULT_MAX_COLUMNS,
  FOOTER_SAMPLE,
  HEADER_SAMPLE,
  type HeaderOptions,
  isBlank,
  noticeRepeatedHeader,
  type RowMaker,
  rowMaker,
  TableEnd,
  type TableRow,
  tooManyColumns,
} from '@rowpipe/readers/header';
import { BadCell } from './read-cell.ts';
import { type SheetHeader, sheetHeader } from './sheet-header.ts';
import type { SheetRow } from './sheet-rows.ts';
import type { Workbook } from './workbook.ts';

export interface SheetTableOptions extends HeaderOptions {
  /** Texts and error values that mean null, such as `NULL` or `#N/A`. None by default. */
  readonly nullTokens?: readonly string[];
}

/** Bounds a batch of a very wide sheet, whose rows may be far larger than their XML. */
const MOST_CELLS = 250_000;

/** Turns the rows of a sheet, and of the sheets that continue it, into batches. */
export class SheetTable {
  readonly #workbook: Workbook;
  readonly #options: SheetTableOptions;
  readonly #context: RunContext;
  readonly #nullTokens: ReadonlySet<string> | undefined;
  #header: SheetHeader | undefined;
  #makeRow: RowMaker = rowMaker([]);
  /** The header's cells as text, which a continuation repeats. */
  #repeated: string | undefined;
  #firstName: unknown;
  #end: TableEnd<SheetRow> | undefined;
  /** The rows that `#end` has passed on. */
  #passed: SheetRow[] = [];
  #last: TableRow[] = [];
  #previousLine = Number.POSITIVE_INFINITY;
  /** The number of the last row of the sheet that was read last. */
  lastLine = 0;

  constructor(workbook: Workbook, options: SheetTableOptions, context: RunContext) {
    this.#workbook = workbook;
    const { headerOffset = 0, footerRows = 0 } = options;
    this.#options = workbook.exact ? { ...options, headerOffset, footerRows } : options;
    this.#context = context;
    this.#nullTokens = options.nullTokens && new Set(options.nullTokens);
  }

  /** Reads the first sheet. `onHeader` is called once, before any batch, and gives the names to use. */
  async *read(
    chunks: AsyncIterable<SheetRow[]>,
    source: string,
    onHeader: (names: readonly string[]) => readonly string[],
  ): AsyncGenerator<ReadBatch> {
    let held: SheetRow[] = [];
    const settle = (): SheetRow[] => {
      const sample = held.slice(0, HEADER_SAMPLE);
      const header = sheetHeader(sample, this.#options, this.#context, source);
      this.#header = { ...header, names: onHeader(header.names) };
      this.#makeRow = rowMaker(this.#header.names);
      const cells = sample.find(({ line }) => line === header.line)?.cells;
      this.#repeated = cells?.join('\0');
      this.#firstName = header.names.length > 1 ? cells?.[header.left] : undefined;
      this.#end = new TableEnd(header.names.length, this.#options, this.#context, (row) => this.#passed.push(row));
      return held.splice(0).filter(({ line }) => line > header.line);
    };
    for await (const chunk of chunks) {
      const rows = this.#kept(chunk, source, this.#options.headerOffset ?? 0);
      if (this.#header) yield* this.#batches(rows, source);
      else {
        held = held.concat(rows);
        if (held.length >= HEADER_SAMPLE) yield* this.#batches(settle(), source);
      }
    }
    if (!this.#header) yield* this.#batches(settle(), source);
  }

  /** Reads a sheet that goes on where a full one ended. */
  async *readOn(chunks: AsyncIterable<SheetRow[]>, source: string): AsyncGenerator<ReadBatch> {
    let header = this.#repeated;
    this.lastLine = 0;
    for await (const chunk of chunks) {
      const rows = this.#kept(chunk, source, 0);
      if (header !== undefined && rows.length > 0) {
        if (rows.shift()?.cells.join('\0') !== header) {
          const message = 'by its name this sheet continues a full one, but its header differs';
          throw new RowpipeError('COLUMN_MISMATCH', message, { source, hint: 'Mend the header, or rename the sheet.' });
        }
        header = undefined;
      }
      yield* this.#batches(rows, source);
    }
  }

  /** Called after the table's last sheet. */
  end(): void {
    this.#end?.end(this.#last);
  }

  #beforeFooter(rows: readonly SheetRow[]): SheetRow[] {
    const end = this.#end as TableEnd<SheetRow>;
    const { left } = this.#header as SheetHeader;
    for (const row of rows) {
      if (row.line > this.#previousLine + 1) end.gap(this.#previousLine + 1);
      this.#previousLine = row.line;
      if (end.watching) end.add(row);
      else this.#passed.push(row);
    }
    const passed = this.#passed;
    this.#passed = [];
    const last = passed.slice(-FOOTER_SAMPLE).map(({ cells, line }) => ({ cells: cells.slice(left), line }));
    this.#last = [...this.#last, ...last].slice(-FOOTER_SAMPLE);
    return passed;
  }

  #kept(rows: readonly SheetRow[], source: string, offset: number): SheetRow[] {
    const { maxColumns = DEFAULT_MAX_COLUMNS } = this.#options;
    this.lastLine = rows.at(-1)?.line ?? this.lastLine;
    return rows.filter(({ cells, line }) => {
      if (line <= offset) return false;
      if (cells.length > maxColumns) throw tooManyColumns(maxColumns, source, line);
      return this.#workbook.exact || !cells.every(isBlank);
    });
  }

  *#batches(kept: readonly SheetRow[], source: string): Generator<ReadBatch> {
    const given = this.#beforeFooter(kept);
    const { names, left } = this.#header as SheetHeader;
    const size = Math.ceil(MOST_CELLS / Math.max(1, names.length));
    const values: unknown[] = names.map(() => null);
    for (let start = 0; start < given.length; start += size) {
      const rows: Row[] = [];
      const lines: number[] = [];
      const problems = new Map<number, readonly Problem[]>();
      for (const { cells, line, bad, calculated } of given.slice(start, start + size)) {
        for (let index = 0; index < values.length; index++) values[index] = cells[left + index] ?? null;
        if (values[0] === this.#firstName && cells.join('\0') === this.#repeated)
          noticeRepeatedHeader(this.#context, line);
        if (this.#nullTokens) this.#applyNullTokens(values, this.#nullTokens);
        if (bad || left > 0 || cells.length > values.length) {
          const found = [...takeBadCells(values, names), ...strayCells(cells, left, names.length)];
          if (found.length > 0) problems.set(rows.length, found);
        }
        if (calculated && this.#workbook.uncalculated) {
          this.#context.notice(
            "the workbook's formulas may never have been calculated; open it and save it again",
            line,
            { code: 'FORMULA_NOT_CALCULATED' },
          );
        }
        rows.push(this.#makeRow(values));
        lines.push(line);
      }
      yield { rows, lines, source, problems: problems.size > 0 ? problems : undefined };
    }
  }

  #applyNullTokens(values: unknown[], tokens: ReadonlySet<string>): void {
    for (const [index, value] of values.entries()) {
      if (value !== null && tokens.has(String(value))) values[index] = null;
    }
  }
}

/** Puts the text of each bad cell in its place, for the reject, and gives what is wrong with them. */
function takeBadCells(values: unknown[], names: readonly string[]): Problem[] {
  return values.flatMap((cell, index): Problem[] => {
    if (!(cell instanceof BadCell)) return [];
    values[index] = cell.text;
    return [
      {
        field: names[index],
        value: cell.text,
        reason: cell.reason,
        reasonCode: cell.reasonCode,
        code: 'INVALID_VALUE',
      },
    ];
  });
}

function strayCells(cells: readonly unknown[], left: number, width: number): Problem[] {
  return cells.flatMap((cell, index): Problem[] => {
    if (isBlank(cell) || (index >= left && index < left + width)) return [];
    return [
      {
        value: String(cell),
        reason: `is in column ${index + 1}, which has no name in the header`,
        reasonCode: 'TOO_MANY_CELLS',
        facts: { cells: index + 1, columns: width },
      },
    ];
  });
}
