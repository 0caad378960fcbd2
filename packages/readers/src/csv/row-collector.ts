import { type Problem, type ReadBatch, type Row, RowpipeError, type RunContext, suggestName } from '@rowpipe/core';
import { type RowMaker, rowMaker } from '@rowpipe/readers/header';
import { unescapeFormula } from '@rowpipe/text/formulas';
import { APOSTROPHE, type Cells, NULL_TOKEN, OPEN_QUOTE, type RecordSink, STRAY_QUOTE } from './csv-parser.ts';
import type { CsvReaderOptions } from './csv-reader-options.ts';
import type { Layout } from './layout.ts';

/** Nothing but spaces, or the end-of-file mark of DOS. */
const isEmptyLine = (cell: string | null): boolean => cell === null || cell.trim() === '' || cell === '\x1a';

function isEmpty(cells: Cells, count: number): boolean {
  for (let index = 0; index < count; index++) if (cells[index] !== null) return false;
  return true;
}

const TOTAL = /^(?:grand )?totals?:?$/i;

const amount = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? '' : 's'}`;

/** Makes the rows of one file from its records, and judges those that do not match the header. */
export class RowCollector implements RecordSink {
  readonly #layout: Layout;
  readonly #options: CsvReaderOptions;
  readonly #context: RunContext;
  readonly #make: RowMaker;
  readonly #limits: readonly (readonly [index: number, most: number])[];
  readonly #firstName: string | null;
  /** The number of cells in a record that needs no closer look; none while the header is still to come. */
  #plainCount = -1;
  /** The line of an open quote whose cell may go on in the lines after it. */
  #openedAt: number | undefined;
  #last: readonly [row: Row, line: number] | undefined;
  #rows: Row[] = [];
  #lines: number[] = [];
  #problems = new Map<number, Problem[]>();

  constructor(layout: Layout, options: CsvReaderOptions, context: RunContext) {
    this.#layout = layout;
    this.#options = options;
    this.#context = context;
    const { names, source } = layout;
    this.#make = rowMaker(names);
    this.#firstName = layout.headerCells[0] ?? null;
    this.#limits = Object.entries(options.maxLengths ?? {}).map(([name, most]) => {
      if (names.includes(name) || names.length === 0) return [names.indexOf(name), most];
      const hint = suggestName(name, names);
      throw new RowpipeError('COLUMN_MISMATCH', `maxLengths: there is no column "${name}"`, { source, hint });
    });
  }

  record(cells: Cells, count: number, line: number, marks: number): void {
    const first = cells[0];
    // Neither an empty row nor the header once more.
    const ordinary = first === null ? !isEmpty(cells, count) : first !== this.#firstName;
    if (count === this.#plainCount && (marks & ~NULL_TOKEN) === 0 && ordinary) {
      this.#rows.push(this.#make(cells));
      this.#lines.push(line);
    } else if (line > this.#layout.headerLine) {
      this.#examine(cells.slice(0, count), line, marks);
      const { names, width } = this.#layout;
      const plain = width === names.length && this.#limits.length === 0 && this.#openedAt === undefined;
      this.#plainCount = plain ? width : -1;
    }
  }

  #examine(cells: Cells, line: number, marks: number): void {
    const { names, headerCells } = this.#layout;
    const { emptyRows, escapeFormulas } = this.#options;
    // In a file of one column, an empty line is how a null is written.
    if (names.length !== 1) {
      if (names.length === 0 || (cells.length === 1 && !(marks & NULL_TOKEN) && isEmptyLine(cells[0]))) return;
      if (emptyRows !== 'keep' && !(marks & NULL_TOKEN) && isEmpty(cells, cells.length)) {
        this.#context.notice("a row without any value was left out; set emptyRows to 'keep' to read it", line, {
          code: 'EMPTY_ROW_SKIPPED',
        });
        return;
      }
      if (cells.length === headerCells.length && cells.every((cell, index) => cell === headerCells[index])) {
        this.#context.notice('a row repeats the header, and was read as data', line, { code: 'HEADER_REPEATED' });
      }
    }
    const problems = this.#shapeProblems(cells, line, marks);
    while (cells.length < names.length) cells.push(null);
    if (marks & APOSTROPHE && escapeFormulas !== false) this.#unescape(cells, line);
    for (const [index, most] of this.#limits) {
      const value = cells[index];
      if (value === null || value.length <= most || [...value].length <= most) continue;
      const reason = `is longer than ${amount(most, 'character')}`;
      problems.push({
        field: names[index],
        value,
        reason,
        code: 'INVALID_VALUE',
        reasonCode: 'TOO_LONG',
        facts: { max: most, unit: 'characters' },
      });
    }
    if (problems.length > 0) this.#problems.set(this.#rows.length, problems);
    this.#rows.push(this.#make(cells));
    this.#lines.push(line);
  }

  #shapeProblems(cells: Cells, line: number, marks: number): Problem[] {
    const { names, width } = this.#layout;
    const problems: Problem[] = [];
    if (marks & OPEN_QUOTE) {
      this.#openedAt = line;
      problems.push({
        reason: 'a quote opens a cell and does not close it (check the options quote and escape)',
        reasonCode: 'UNCLOSED_QUOTE',
      });
    } else if (this.#openedAt !== undefined) {
      const endsCell = cells.some((cell) => cell?.endsWith(this.#layout.dialect.quote || '"'));
      if (cells.length < names.length || endsCell) {
        problems.push({
          reason: `the line may be part of the cell whose quote opens on line ${this.#openedAt}`,
          reasonCode: 'AFTER_UNCLOSED_QUOTE',
          facts: { line: this.#openedAt },
        });
      }
      if (cells.length >= names.length || endsCell) this.#openedAt = undefined;
    }
    const surplus = cells.slice(names.length);
    if (cells.length > width || surplus.some((cell) => cell !== null && cell !== '')) {
      const counts = `the row has ${cells.length} cells for ${amount(names.length, 'column')}`;
      const quoted = surplus.map((cell) => JSON.stringify(cell ?? '')).join(', ');
      const reason = `${counts}; the surplus is ${quoted}`;
      const facts = { cells: cells.length, columns: names.length };
      if (this.#options.longRows !== 'cut') problems.push({ reason, reasonCode: 'TOO_MANY_CELLS', facts });
      else
        this.#context.notice('a row has more cells than there are columns, and was cut', line, {
          code: 'TOO_MANY_CELLS',
          facts: { columns: names.length },
        });
    }
    if (problems.length > 0) return problems;
    if (cells.length < names.length) {
      this.#context.notice('a row has fewer cells than there are columns, and was padded with null', line, {
        code: 'TOO_FEW_CELLS',
        facts: { columns: names.length },
      });
    }
    if (marks & STRAY_QUOTE)
      this.#context.notice('a cell goes on after its closing quote, and kept its quotes', line, {
        code: 'STRAY_QUOTE',
      });
    return problems;
  }

  #unescape(cells: Cells, line: number): void {
    for (let index = 0; index < cells.length; index++) {
      const plain = unescapeFormula(cells[index]);
      if (plain === cells[index]) continue;
      cells[index] = plain;
      this.#context.notice("the ' before a formula was taken off; set escapeFormulas to false to keep it", line, {
        code: 'FORMULA_UNESCAPED',
      });
    }
  }

  /** Called after the last record. */
  end(): void {
    const [row, line] = this.#last ?? [];
    const { names } = this.#layout;
    if (!row || names.length < 2 || !TOTAL.test(String(row[names[0]]))) return;
    this.#context.notice('the last row looks like a total, and was read as data', line, { code: 'TOTAL_ROW_READ' });
  }

  /** The rows since the last call, if there are any. */
  *take(): Generator<ReadBatch> {
    if (this.#rows.length === 0) return;
    const problems = this.#problems.size > 0 ? this.#problems : undefined;
    const batch = { rows: this.#rows, lines: this.#lines, source: this.#layout.source, problems };
    this.#last = [this.#rows[this.#rows.length - 1], this.#lines[this.#rows.length - 1]];
    this.#rows = [];
    this.#lines = [];
    if (problems) this.#problems = new Map();
    yield batch;
  }
}
