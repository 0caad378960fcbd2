import { type Problem, type ReadBatch, type Row, RowpipeError, type RunContext, suggestName } from '@rowpipe/core';
import {
  FOOTER_SAMPLE,
  isBlank,
  noticeRepeatedHeader,
  type RowMaker,
  rowMaker,
  TableEnd,
  type TableRow,
} from '@rowpipe/readers/header';
import { unescapeFormula } from '@rowpipe/text/formulas';
import {
  type Cells,
  FORMULA_SIGN,
  HOLDS_ROWS,
  NULL_TOKEN,
  OPEN_QUOTE,
  type RecordSink,
  STRAY_QUOTE,
} from './csv-parser.ts';
import type { CsvReaderOptions } from './csv-reader-options.ts';
import type { Layout } from './layout.ts';
import { countMarks, repeatsHeader, startsJoinedFile } from './repeated-header.ts';
import type { SampleRow } from './trial.ts';

/** Nothing but spaces, or the end-of-file mark of DOS. */
const isEmptyLine = (cell: string | null): boolean => cell === null || cell.trim() === '' || cell === '\x1a';

function isEmpty(cells: Cells, count: number): boolean {
  for (let index = 0; index < count; index++) if (cells[index] !== null) return false;
  return true;
}

/** How exports keep a spreadsheet from dropping the zeros of `007`. */
const TEXT_FORMULA = /^="((?:[^"]|"")*)"$/;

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
  readonly #end: TableEnd<SampleRow>;
  #hasData = false;
  /** The byte-order marks that were in the text and have not been in a record yet. */
  #marksDue = 0;
  #last: TableRow[] = [];
  #rows: Row[] = [];
  #lines: number[] = [];
  #problems = new Map<number, Problem[]>();

  constructor(layout: Layout, options: CsvReaderOptions, context: RunContext) {
    this.#layout = layout;
    this.#options = options;
    this.#context = context;
    const { names, source } = layout;
    this.#make = rowMaker(names);
    this.#end = new TableEnd(names.length, options, context, (row) => this.#add(row));
    this.#firstName = layout.headerCells[0] ?? null;
    this.#limits = Object.entries(options.maxLengths ?? {}).map(([name, most]) => {
      if (names.includes(name) || names.length === 0) return [names.indexOf(name), most];
      const hint = suggestName(name, names);
      throw new RowpipeError('COLUMN_MISMATCH', `maxLengths: there is no column "${name}"`, { source, hint });
    });
  }

  /** Whether the table has ended, though the file may go on. */
  get ended(): boolean {
    return this.#end.ended;
  }

  /** Sees each piece of text before the parser, so that no row has to be searched for a byte-order mark. */
  preview(text: string): void {
    this.#marksDue += countMarks(text);
    if (this.#marksDue > 0) this.#plainCount = -1;
  }

  record(cells: Cells, count: number, line: number, marks: number): void {
    const first = cells[0];
    // Neither an empty row nor the header once more.
    const ordinary = first === null ? !isEmpty(cells, count) : first !== this.#firstName;
    if (count === this.#plainCount && (marks & ~NULL_TOKEN) === 0 && ordinary) {
      this.#rows.push(this.#make(cells));
      this.#lines.push(line);
      return;
    }
    const own = cells.slice(0, count);
    if (this.#marksDue > 0) for (const cell of own) this.#marksDue -= countMarks(cell);
    if (line <= this.#layout.headerLine || this.#end.ended) return;
    this.#examine({ cells: own, line, marks });
    const { names, width } = this.#layout;
    const watching = this.#openedAt !== undefined || this.#marksDue > 0 || this.#end.watching || !this.#hasData;
    this.#plainCount = width === names.length && this.#limits.length === 0 && !watching ? width : -1;
  }

  /** Sorts out the records that are no data. */
  #examine(row: SampleRow): void {
    const { cells, line, marks } = row;
    const { names } = this.#layout;
    const { emptyRows, endAt } = this.#options;
    if (names.length === 0) return;
    const emptyLine = cells.length === 1 && !(marks & NULL_TOKEN) && isEmptyLine(cells[0]);
    const empty = emptyLine || (!(marks & NULL_TOKEN) && isEmpty(cells, cells.length));
    // In a file of one column, an empty line is how a null is written.
    const kept = names.length === 1 || (emptyRows === 'keep' && !emptyLine);
    if (empty && (!kept || endAt === '')) {
      if (this.#hasData) this.#end.gap(line);
      if (emptyLine || this.#end.ended) return;
      const message = "a row without any value was left out; set emptyRows to 'keep' to read it";
      this.#context.notice(message, line, { code: 'EMPTY_ROW_SKIPPED' });
    } else if (startsJoinedFile(cells, line, this.#layout)) {
      const message = 'a row repeats the header after a byte-order mark, as in joined files, and was left out';
      this.#context.notice(message, line, { code: 'HEADER_REPEATED', facts: { skipped: true } });
    } else {
      this.#hasData = true;
      this.#end.add(row, empty);
    }
  }

  #add({ cells, line, marks }: SampleRow): void {
    const { names } = this.#layout;
    const { escapeFormulas } = this.#options;
    if (names.length > 1 && repeatsHeader(cells, this.#layout)) noticeRepeatedHeader(this.#context, line);
    const problems = this.#shapeProblems(cells, line, marks);
    while (cells.length < names.length) cells.push(null);
    if (marks & FORMULA_SIGN && escapeFormulas !== false) this.#unescape(cells, line);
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
    if (cells.length > width || surplus.some((cell) => !isBlank(cell))) {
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
    if (marks & HOLDS_ROWS) {
      const finding = 'a quoted cell holds what look like whole rows';
      this.#context.notice(`${finding}; set quote to false if the quotes are part of the text`, line, {
        code: 'ROWS_IN_CELL',
        facts: { options: ['quote'] },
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
      const text = TEXT_FORMULA.exec(cells[index] ?? '')?.[1];
      if (text !== undefined) {
        cells[index] = text.replaceAll('""', '"');
        const message =
          'a formula that only quotes a text was read as that text; set escapeFormulas to false to keep it';
        this.#context.notice(message, line, { code: 'TEXT_FORMULA_READ' });
        continue;
      }
      const plain = unescapeFormula(cells[index]);
      if (plain === cells[index]) continue;
      cells[index] = plain;
      this.#context.notice("the ' before a formula was taken off; set escapeFormulas to false to keep it", line, {
        code: 'FORMULA_UNESCAPED',
      });
    }
  }

  /** Called when the last rows have been taken. */
  end(): void {
    this.#end.end(this.#last);
  }

  /** The rows since the last call, if there are any. */
  *take(): Generator<ReadBatch> {
    if (this.#rows.length === 0) return;
    const problems = this.#problems.size > 0 ? this.#problems : undefined;
    const batch = { rows: this.#rows, lines: this.#lines, source: this.#layout.source, problems };
    const lines = this.#lines.slice(-FOOTER_SAMPLE);
    const last = this.#rows
      .slice(-FOOTER_SAMPLE)
      .map((row, index) => ({ cells: this.#layout.names.map((name) => row[name]), line: lines[index] }));
    this.#last = [...this.#last, ...last].slice(-FOOTER_SAMPLE);
    this.#rows = [];
    this.#lines = [];
    if (problems) this.#problems = new Map();
    yield batch;
  }
}
