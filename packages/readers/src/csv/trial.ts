import { RowpipeError } from '@rowpipe/core';
import { type HeaderOptions, isBlank, isSplitSentence, locateHeader } from '@rowpipe/readers/header';
import { countLineBreaks } from '@rowpipe/readers/text';
import {
  type Cells,
  type CsvDialect,
  OPEN_QUOTE,
  type ParseInput,
  type RecordSink,
  STRAY_QUOTE,
} from './csv-parser.ts';
import { FastParser } from './fast-parser.ts';
import { openParser } from './open-parser.ts';

/** The first lines of a file. */
export interface Sample {
  readonly text: string;
  /** Nothing follows it. */
  readonly whole: boolean;
  readonly input: ParseInput;
}

export interface SampleRow {
  readonly cells: Cells;
  readonly line: number;
  readonly lastLine?: number;
  readonly marks: number;
}

/** A sample as one dialect reads it. */
export interface Trial {
  readonly dialect: CsvDialect;
  readonly rows: readonly SampleRow[];
  /** The rows from the header on, without empty lines. */
  readonly table: readonly SampleRow[];
  /** The number of cells in the header, or in the first row where there is none. */
  readonly width: number;
  /** How many rows of the table are well quoted and have that many cells. */
  readonly fitting: number;
  /** How many rows speak for the delimiter. */
  readonly support: number;
  /** What stopped the reading early. */
  readonly failure?: RowpipeError;
}

const sinkInto = (rows: SampleRow[]): RecordSink => ({
  record: (cells, count, line, marks) => {
    const own = cells.slice(0, count);
    rows.push({ cells: own, line, lastLine: line + countLineBreaks(own.join(',')), marks });
  },
});

export const hasBlankSurplus = ({ cells }: SampleRow, width: number): boolean =>
  cells.length > width && cells.slice(width).every(isBlank);

function judge(dialect: CsvDialect, rows: SampleRow[], options: HeaderOptions, failure?: unknown): Trial {
  if (failure !== undefined && !(failure instanceof RowpipeError)) throw failure;
  const { at } = locateHeader(rows, options.header !== false && options.headerOffset === undefined);
  const table = at < 0 ? [] : rows.slice(at).filter(({ cells }) => cells.length > 1 || !isBlank(cells[0]));
  const width = table[0]?.cells.length ?? 0;
  const fits = ({ cells, marks }: SampleRow): boolean =>
    cells.length === width && !(marks & (OPEN_QUOTE | STRAY_QUOTE));
  const agreeing = table.filter((row) => fits(row) || hasBlankSurplus(row, width));
  // Titles and footers with commas in them fit by chance, so they count only where the data is spaced as they are.
  const sentences = agreeing.filter(isSplitSentence).length;
  const unsplit = table.filter(({ cells }) => cells.length === 1).length;
  const support = Math.max(sentences - unsplit, agreeing.length - sentences);
  return { dialect, rows, table, width, fitting: table.filter(fits).length, support, failure };
}

/** Reads a sample in the fast path, whatever the dialect: good enough to compare delimiters. */
export function quickTrial(sample: Sample, dialect: CsvDialect, options: HeaderOptions): Trial {
  const rows: SampleRow[] = [];
  try {
    const parser = new FastParser({ ...dialect, delimiter: dialect.delimiter[0] }, sample.input, sinkInto(rows));
    const { escape: escaper, quote } = dialect;
    parser.write(
      escaper ? sample.text.replaceAll(escaper + escaper, '_').replaceAll(escaper + quote, '_') : sample.text,
    );
    if (sample.whole) parser.end();
  } catch (failure) {
    return judge(dialect, rows, options, failure);
  }
  return judge(dialect, rows, options);
}

/** Reads a sample as the file will be read. */
export async function fullTrial(sample: Sample, dialect: CsvDialect, options: HeaderOptions): Promise<Trial> {
  const rows: SampleRow[] = [];
  try {
    const parser = await openParser(dialect, sample.input, sinkInto(rows));
    await parser.write(sample.text);
    // csv-parse holds back its last few bytes until the end.
    if (sample.whole || !(parser instanceof FastParser)) await parser.end();
  } catch (failure) {
    return judge(dialect, rows, options, failure);
  }
  return judge(dialect, rows, options);
}
