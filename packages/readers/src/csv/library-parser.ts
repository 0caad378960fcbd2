import { RowpipeError } from '@rowpipe/core';
import { tooManyColumns } from '@rowpipe/readers/header';
import { countLineBreaks } from '@rowpipe/readers/text';
import {
  type Cells,
  type CsvDialect,
  type CsvParser,
  FORMULA_SIGN,
  HOLDS_ROWS,
  NULL_TOKEN,
  OPEN_QUOTE,
  type ParseInput,
  QUOTE_ADVICE,
  type RecordSink,
  recordTooLong,
  STRAY_QUOTE,
  unclosedQuote,
} from './csv-parser.ts';
import { EscapeGuard } from './escape-guard.ts';
import { holdsRows } from './holds-rows.ts';

/** Reads any dialect with csv-parse. */
export async function libraryParser(dialect: CsvDialect, input: ParseInput, sink: RecordSink): Promise<CsvParser> {
  const { Parser } = await import('csv-parse');
  const { delimiter, quote, comment, trim, nullTokens, lineEnd } = dialect;
  const escaper = dialect.escape ?? quote;
  const guard = quote && dialect.escape ? new EscapeGuard(dialect.escape, quote) : undefined;
  // csv-parse counts a CRLF inside a cell as two lines, and tells where a record ends, so lines are counted here.
  let linesPast = 0;
  let breaks = 0;
  let cells: Cells = [];
  let suspects: string[] = [];
  let cellMarks = 0;
  const line = (): number => input.firstLine + linesPast + parser.info.comment_lines;

  /** csv-parse gives a badly quoted cell back with its first quote, where a good one would have that escaped. */
  function marksOf(raw: string): number {
    let marks = cells.some((cell) => /^['=]/.test(cell ?? '')) ? FORMULA_SIGN : 0;
    for (const cell of suspects) {
      const [mark] = cell;
      const wellFormed = escaper === mark ? mark + cell.split(mark).join(mark + mark) + mark : mark + escaper + mark;
      if (raw.includes(wellFormed)) continue;
      const quoted = cell.slice(0, cell.indexOf(mark, 1));
      marks |= quoted.includes(delimiter) || countLineBreaks(quoted) > 0 ? OPEN_QUOTE : STRAY_QUOTE;
    }
    return marks;
  }

  const parser = new Parser({
    delimiter,
    quote,
    escape: escaper,
    record_delimiter: lineEnd ?? ['\r\n', '\n', '\r'],
    comment,
    comment_no_infix: true,
    trim,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: input.maxRecordSize,
    cast(parsed, { quoting }) {
      const cell = guard ? guard.restore(parsed, quoting) : parsed;
      if (cells.length === input.maxColumns) throw tooManyColumns(input.maxColumns, input.source, line());
      const own = countLineBreaks(cell);
      breaks += own;
      if (own > 0 && holdsRows(cell, delimiter, cells.length, input.columns)) cellMarks |= HOLDS_ROWS;
      if (quoting && cell[0] === quote) suspects.push(cell);
      const token = !quoting && cell !== '' && nullTokens?.includes(cell);
      if (token) cellMarks |= NULL_TOKEN;
      cells.push(token || (!quoting && cell === '') ? null : cell);
      return cell;
    },
    raw: true,
    on_record(_record, { raw = '' }) {
      sink.record(cells, cells.length, line(), marksOf(raw) | cellMarks);
      linesPast += breaks + 1;
      [cells, suspects, breaks, cellMarks] = [[], [], 0, 0];
      return null;
    },
  });

  function errorOf(cause: Error & { readonly code?: string }): RowpipeError {
    if (cause instanceof RowpipeError) return cause;
    if (cause.code === 'CSV_QUOTE_NOT_CLOSED') return unclosedQuote(input, line() + breaks);
    if (cause.code === 'CSV_MAX_RECORD_SIZE') return recordTooLong(input, line());
    const details = { source: input.source, line: line() + breaks, ...QUOTE_ADVICE, cause };
    return new RowpipeError('MALFORMED_INPUT', 'a quoted cell goes on after its closing quote', details);
  }

  // Each failure also reaches the callback of the call that caused it.
  parser.on('error', () => {});
  const call = (begin: (done: (error?: Error | null) => void) => void): Promise<void> =>
    new Promise((resolve, reject) => begin((error) => (error ? reject(errorOf(error)) : resolve())));
  return {
    async write(text) {
      await call((done) => parser.write(guard ? guard.protect(text) : text, done));
      if (guard && guard.held > input.maxRecordSize) throw recordTooLong(input, line());
    },
    async end() {
      if (guard?.held) await call((done) => parser.write(guard.end(), done));
      await call((done) => parser.end(done));
    },
  };
}
