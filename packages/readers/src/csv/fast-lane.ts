import { tooManyColumns } from '@rowpipe/readers/header';
import { countLineBreaks } from '@rowpipe/readers/text';
import {
  APOSTROPHE,
  type Cells,
  type Dialect,
  type Lane,
  NULL_TOKEN,
  OPEN_QUOTE,
  type RecordSink,
  recordTooLong,
  STRAY_QUOTE,
  type Track,
  unclosedQuote,
} from './lane.ts';

const LF = 10;
const CR = 13;
const TICK = 39;

/** An unfinished record past this size is scanned again only when it has doubled, which keeps the time linear. */
const LONG_RECORD = 256 * 1024;

export const fitsFastLane = ({ delimiter, escape: escaper, lineEnd, trim }: Dialect): boolean =>
  delimiter.length === 1 && escaper === undefined && lineEnd === undefined && !trim;

function find(text: string, wanted: string, from: number): number {
  const at = text.indexOf(wanted, from);
  return at < 0 ? text.length : at;
}

/** Reads the usual dialects with `indexOf`. Measured against csv-parse, to whose results its tests hold it. */
export class FastLane implements Lane {
  readonly #dialect: Dialect;
  readonly #track: Track;
  readonly #sink: RecordSink;
  #line: number;
  /** The start of a record whose end has not come. */
  #rest = '';
  #scanned = 0;
  #afterReturn = false;

  constructor(dialect: Dialect, track: Track, sink: RecordSink) {
    this.#dialect = dialect;
    this.#track = track;
    this.#sink = sink;
    this.#line = track.firstLine;
  }

  write(piece: string): void {
    if (piece === '') return;
    const fresh = this.#afterReturn && piece.charCodeAt(0) === LF ? piece.slice(1) : piece;
    this.#afterReturn = false;
    const size = this.#rest.length + fresh.length;
    const early = this.#scanned > LONG_RECORD ? size < 2 * this.#scanned : !/[\r\n]/.test(fresh);
    if (early && size <= this.#track.maxRecordSize) {
      this.#rest += fresh;
      return;
    }
    // `join` makes one flat string, where `+` would leave a step of indirection in every access.
    const text = this.#rest === '' ? fresh : [this.#rest, fresh].join('');
    this.#scan(text, false);
    if (this.#rest.length > this.#track.maxRecordSize) throw recordTooLong(this.#track, this.#line);
  }

  end(): void {
    this.#scan(this.#rest, true);
  }

  #scan(text: string, last: boolean): void {
    const { delimiter, comment, nullTokens } = this.#dialect;
    const { maxRecordSize, maxColumns } = this.#track;
    const quote = this.#dialect.quote || '';
    const pair = quote + quote;
    const quoteCode = quote === '' ? -1 : quote.charCodeAt(0);
    const delimiterCode = delimiter.charCodeAt(0);
    const sink = this.#sink;
    const size = text.length;
    const cells: Cells = [];
    let line = this.#line;
    let start = 0;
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
      let at = comment !== undefined && text.startsWith(comment, start) ? lineEnd + 1 : start;

      while (at <= lineEnd) {
        if (count === maxColumns) throw tooManyColumns(maxColumns, this.#track.source, line);
        const first = at < size ? text.charCodeAt(at) : LF;
        if (first === quoteCode) {
          let close = text.indexOf(quote, at + 1);
          let doubled = false;
          while (close >= 0 && close + 1 < size && text.charCodeAt(close + 1) === quoteCode) {
            doubled = true;
            close = text.indexOf(quote, close + 2);
          }
          if (!last && (close < 0 || close + 1 === size)) break records;
          const after = close + 1 < size ? text.charCodeAt(close + 1) : LF;
          if (close >= 0 && (after === delimiterCode || after === LF || after === CR)) {
            const cell = text.slice(at + 1, close);
            if (text.charCodeAt(at + 1) === TICK && cell !== '') marks |= APOSTROPHE;
            cells[count++] = doubled ? cell.replaceAll(pair, quote) : cell;
            if (close > lineEnd) {
              breaks += countLineBreaks(cell);
              if (nextFeed < close) nextFeed = find(text, '\n', close);
              if (nextReturn < close) nextReturn = find(text, '\r', close);
              lineEnd = Math.min(nextFeed, nextReturn);
              if (lineEnd === size && !last) break records;
            }
            at = close + 2;
            continue;
          }
          if (close - start >= maxRecordSize) throw recordTooLong(this.#track, line);
          // Only on a whole last line is it sure that the quote has swallowed no rows and the file was not cut short.
          if (close < 0 && (lineEnd === size || text.slice(lineEnd).trim() !== '')) {
            throw unclosedQuote(this.#track, line + breaks);
          }
          if (nextDelimiter < at) nextDelimiter = find(text, delimiter, at);
          marks |= close >= 0 && close < lineEnd && close < nextDelimiter ? STRAY_QUOTE : OPEN_QUOTE;
        } else if (first === TICK) marks |= APOSTROPHE;

        if (nextDelimiter < at) nextDelimiter = first === delimiterCode ? at : find(text, delimiter, at);
        const end = Math.min(nextDelimiter, lineEnd);
        const cell = end === at ? null : text.slice(at, end);
        const token = nullTokens !== undefined && cell !== null && nullTokens.includes(cell);
        if (token) marks |= NULL_TOKEN;
        cells[count++] = token ? null : cell;
        at = end + 1;
      }

      if (lineEnd - start > maxRecordSize) throw recordTooLong(this.#track, line);
      if (count > 0) sink.record(cells, count, line, marks);
      line += breaks + 1;
      start = lineEnd === nextReturn && nextFeed === lineEnd + 1 ? lineEnd + 2 : lineEnd + 1;
    }

    this.#line = line;
    this.#rest = text.slice(start);
    this.#scanned = this.#rest.length;
    this.#afterReturn = start >= size && text.endsWith('\r');
  }
}
