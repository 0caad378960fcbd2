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
  type RecordSink,
  recordTooLong,
  STRAY_QUOTE,
  unclosedQuote,
} from './csv-parser.ts';
import { holdsRows } from './holds-rows.ts';

const LF = 10;
const CR = 13;
const TICK = 39;
const EQUALS = 61;

/** An unfinished record past this size is scanned again only when it has doubled, which keeps the time linear. */
const LONG_RECORD = 256 * 1024;

export const fitsFastParser = ({ delimiter, escape: escaper, lineEnd }: CsvDialect): boolean =>
  delimiter.length === 1 && escaper === undefined && lineEnd === undefined;

// Strings have too many inner forms for V8 to cache the lookup of `text.indexOf`. These calls need no lookup.
const { charCodeAt, indexOf, slice } = String.prototype;

function find(text: string, wanted: string, from: number): number {
  const at = indexOf.call(text, wanted, from);
  return at < 0 ? text.length : at;
}

const isSpace = (code: number): boolean =>
  code === 32 || ((code < 32 || code > 126) && String.fromCharCode(code).trim() === '');

/** The first position from `from` on that is not white space within a cell. */
function skipSpaces(text: string, from: number, delimiterCode: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = charCodeAt.call(text, at);
    if (!isSpace(code) || code === delimiterCode || code === LF || code === CR) break;
  }
  return at;
}

/** Reads the usual dialects with `indexOf`. Measured against csv-parse, to whose results its tests hold it. */
export class FastParser implements CsvParser {
  readonly #dialect: CsvDialect;
  readonly #input: ParseInput;
  readonly #sink: RecordSink;
  #line: number;
  /** The start of a record whose end has not come. */
  #rest = '';
  #scanned = 0;
  #afterReturn = false;

  constructor(dialect: CsvDialect, input: ParseInput, sink: RecordSink) {
    this.#dialect = dialect;
    this.#input = input;
    this.#sink = sink;
    this.#line = input.firstLine;
  }

  write(piece: string): void {
    if (piece === '') return;
    const fresh = this.#afterReturn && piece.charCodeAt(0) === LF ? piece.slice(1) : piece;
    this.#afterReturn = false;
    const size = this.#rest.length + fresh.length;
    const early = this.#scanned > LONG_RECORD ? size < 2 * this.#scanned : !/[\r\n]/.test(fresh);
    if (early && size <= this.#input.maxRecordSize) {
      this.#rest += fresh;
      return;
    }
    // Usually the first line end finishes the open record, and then the rest of the piece need not be copied.
    const head = this.#rest === '' || this.#scanned > LONG_RECORD ? 0 : fresh.indexOf('\n') + 1;
    // `join` makes one flat string, where `+` would leave a step of indirection in every access.
    if (head > 0) this.#scan([this.#rest, fresh.slice(0, head)].join(''), 0, false);
    if (this.#rest === '') this.#scan(fresh, head, false);
    else this.#scan([this.#rest, fresh.slice(head)].join(''), 0, false);
    if (this.#rest.length > this.#input.maxRecordSize) throw recordTooLong(this.#input, this.#line);
  }

  end(): void {
    this.#scan(this.#rest, 0, true);
  }

  #scan(text: string, from: number, last: boolean): void {
    const { delimiter, comment, trim = false, nullTokens = [] } = this.#dialect;
    // A bit for each length that a token has, so that most cells need no comparison.
    const tokenLengths = nullTokens.reduce((bits, { length }) => bits | (1 << length), 0);
    const { maxRecordSize, maxColumns, columns } = this.#input;
    const quote = this.#dialect.quote || '';
    const pair = quote + quote;
    const quoteCode = quote === '' ? -1 : quote.charCodeAt(0);
    const delimiterCode = delimiter.charCodeAt(0);
    const sink = this.#sink;
    const size = text.length;
    const cells: Cells = [];
    let line = this.#line;
    let start = from;
    // The next place of each, or `size`. Each is looked for again only once it has been passed.
    let nextDelimiter = -1;
    let nextFeed = -1;
    let nextReturn = -1;

    records: while (start < size) {
      if (nextFeed < start) nextFeed = find(text, '\n', start);
      if (nextReturn < start) nextReturn = find(text, '\r', start);
      let lineEnd = Math.min(nextFeed, nextReturn);
      if (lineEnd === size && !last) break;
      let count = 0;
      let marks = 0;
      let breaks = 0;
      let at = trim ? skipSpaces(text, start, delimiterCode) : start;
      // Spaces after the last line end are no record.
      if (at === size || (comment !== undefined && text.startsWith(comment, at))) at = lineEnd + 1;

      while (at <= lineEnd) {
        if (count === maxColumns) throw tooManyColumns(maxColumns, this.#input.source, line);
        if (trim) at = skipSpaces(text, at, delimiterCode);
        const first = at < size ? charCodeAt.call(text, at) : LF;
        if (first === quoteCode) {
          let close = indexOf.call(text, quote, at + 1);
          let doubled = false;
          while (close >= 0 && close + 1 < size && charCodeAt.call(text, close + 1) === quoteCode) {
            doubled = true;
            close = indexOf.call(text, quote, close + 2);
          }
          const next = trim && close >= 0 ? skipSpaces(text, close + 1, delimiterCode) : close + 1;
          if (!last && (close < 0 || next === size)) break records;
          const after = next < size ? charCodeAt.call(text, next) : LF;
          if (close >= 0 && (after === delimiterCode || after === LF || after === CR)) {
            const cell = slice.call(text, at + 1, close);
            const lead = charCodeAt.call(text, at + 1);
            if ((lead === TICK || lead === EQUALS) && cell !== '') marks |= FORMULA_SIGN;
            cells[count++] = doubled ? cell.replaceAll(pair, quote) : cell;
            if (close > lineEnd) {
              breaks += countLineBreaks(cell);
              if (holdsRows(cell, delimiter, count - 1, columns)) marks |= HOLDS_ROWS;
              if (nextFeed < close) nextFeed = find(text, '\n', close);
              if (nextReturn < close) nextReturn = find(text, '\r', close);
              lineEnd = Math.min(nextFeed, nextReturn);
              if (lineEnd === size && !last) break records;
            }
            at = next + 1;
            continue;
          }
          if (close - start >= maxRecordSize) throw recordTooLong(this.#input, line);
          // Only on a whole last line is it sure that the quote has swallowed no rows and the file was not cut short.
          if (close < 0 && (lineEnd === size || slice.call(text, lineEnd).trim() !== '')) {
            throw unclosedQuote(this.#input, line + breaks);
          }
          if (nextDelimiter < at) nextDelimiter = find(text, delimiter, at);
          marks |= close >= 0 && close < lineEnd && close < nextDelimiter ? STRAY_QUOTE : OPEN_QUOTE;
        } else if (first === TICK || first === EQUALS) marks |= FORMULA_SIGN;

        if (nextDelimiter < at) nextDelimiter = first === delimiterCode ? at : find(text, delimiter, at);
        const end = Math.min(nextDelimiter, lineEnd);
        let cellEnd = end;
        if (trim) while (cellEnd > at && isSpace(charCodeAt.call(text, cellEnd - 1))) cellEnd--;
        const cell = cellEnd === at ? null : slice.call(text, at, cellEnd);
        const token = (tokenLengths & (1 << (cellEnd - at))) !== 0 && cell !== null && nullTokens.includes(cell);
        if (token) marks |= NULL_TOKEN;
        cells[count++] = token ? null : cell;
        at = end + 1;
      }

      if (lineEnd - start > maxRecordSize) throw recordTooLong(this.#input, line);
      if (count > 0) sink.record(cells, count, line, marks);
      line += breaks + 1;
      start = lineEnd === nextReturn && nextFeed === lineEnd + 1 ? lineEnd + 2 : lineEnd + 1;
    }

    this.#line = line;
    this.#rest = slice.call(text, start);
    this.#scanned = this.#rest.length;
    this.#afterReturn = start >= size && text.endsWith('\r');
  }
}
