import { type TextBlock, unescapeCell } from '@rowpipe/core';
import type { Style } from './encoder.ts';
import { fitsFastEncoder, writeQuoted } from './fast-encoder.ts';

const TAB = 9;
const LINE_FEED = 10;
const BACKSLASH = 92;
const N = 78;
const LOWER_N = 110;
/** How the byte-order mark starts, and the full-width signs that can start a formula. */
const FULL_WIDTH = 0xef;

export const fitsBlockEncoder = (style: Style): boolean =>
  fitsFastEncoder(style) && !style.quoteAll && style.nullToken === '';

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * Rewrites a database's text as CSV without decoding it. Only a cell that needs a rare escape or another spelling
 * becomes a string. Measured against making rows, to whose output its tests hold it.
 */
export class BlockEncoder {
  readonly #style: Style;
  readonly #onEmptyRow: () => void;
  /** For each two bytes, how many can be copied before one that ends the cell or needs a look. */
  readonly #plainPairs = new Uint8Array(2 ** 16).fill(2);
  /** The bytes with which a cell needs a look: it is empty, or may be a formula. */
  readonly #oddStarts = new Uint8Array(256);
  #output: Buffer = Buffer.alloc(0);
  /** The room that the output needs beyond the piece at hand. */
  #spare = 0;
  /** The places in the input and the output after `#otherCell`. */
  #from = 0;
  #at = 0;

  constructor(style: Style, onEmptyRow: () => void) {
    this.#style = style;
    this.#onEmptyRow = onEmptyRow;
    const stops = [TAB, LINE_FEED, BACKSLASH, FULL_WIDTH, ...Buffer.from(style.delimiter + style.quote)];
    for (const code of stops) this.#plainPairs.fill(1, code << 8, (code + 1) << 8);
    for (const code of stops) for (let second = 0; second < 256; second++) this.#plainPairs[(second << 8) | code] = 0;
    for (const code of Buffer.from("\t\n'=@+-")) this.#oddStarts[code] = 1;
  }

  encode({ pieces, decoders, count }: TextBlock): Buffer {
    // Line ends may grow, and a word may be copied past the last one.
    this.#spare = pieces.reduce((sum, { length }) => sum + length, 2 * count + 8);
    this.#output = Buffer.allocUnsafe(this.#spare + 4096);
    this.#at = 0;
    for (const piece of pieces) {
      this.#spare -= piece.length;
      this.#rewrite(piece, decoders);
    }
    return this.#output.subarray(0, this.#at);
  }

  #rewrite(input: Buffer, decoders: TextBlock['decoders']): void {
    const { delimiter, lineEnd } = this.#style;
    const delimiterCode = delimiter.charCodeAt(0);
    const pairs = this.#plainPairs;
    const oddStarts = this.#oddStarts;
    const width = decoders.length;
    const source = viewOf(input);
    const lastWord = input.length - 4;
    let output = this.#output;
    let target = viewOf(output);
    let at = this.#at;
    for (let from = 0; from < input.length; ) {
      let nulls = 0;
      for (let column = 0; column < width; column++, from++) {
        const start = from;
        const written = at;
        const first = input[from];
        const asWritten = decoders[column] === undefined && oddStarts[first] === 0;
        // Four bytes at a time; what is copied past the cell's end is written over.
        while (asWritten && from <= lastWord) {
          const word = source.getInt32(from, true);
          target.setInt32(at, word, true);
          const low = pairs[word & 0xffff];
          const high = pairs[word >>> 16];
          if (low + high === 4) {
            from += 4;
            at += 4;
            continue;
          }
          const plain = low + (high & -(low >> 1));
          from += plain;
          at += plain;
          break;
        }
        const code = input[from];
        if (first === BACKSLASH && input[start + 1] === N) {
          from += 2;
          nulls++;
        } else if (!asWritten || (code !== TAB && code !== LINE_FEED)) {
          this.#otherCell(input, start, written, decoders[column], asWritten && from <= lastWord);
          from = this.#from;
          at = this.#at;
          if (output !== this.#output) target = viewOf(this.#output);
          output = this.#output;
        }
        output[at++] = delimiterCode;
      }
      at--;
      if (nulls === width) this.#onEmptyRow();
      for (let index = 0; index < lineEnd.length; index++) output[at++] = lineEnd.charCodeAt(index);
    }
    this.#at = at;
  }

  /** `stopped`: copying the cell has met a byte that needs a look. */
  #otherCell(input: Buffer, start: number, at: number, decode: TextBlock['decoders'][number], stopped: boolean): void {
    const { delimiter, quote, textOf } = this.#style;
    let end = start;
    while (input[end] !== TAB && input[end] !== LINE_FEED) end++;
    this.#from = end;
    const rest = input.length - end + this.#spare;
    if (stopped) {
      this.#at = copyQuoted(input, start, end, this.#reserve(at + 2 * (end - start) + rest), at, quote.charCodeAt(0));
      if (this.#at >= 0) return;
    }
    const cell = unescapeCell(input.toString('utf8', start, end)) as string;
    const text = textOf(decode ? decode(cell) : cell);
    const output = this.#reserve(at + 3 * text.length + rest);
    const quoted = text === '' || /[\n\r\ufeff]/.test(text) || text.includes(delimiter) || text.includes(quote);
    this.#at = quoted ? writeQuoted(text, output, at, quote) : at + output.write(text, at);
  }

  #reserve(size: number): Buffer {
    if (size > this.#output.length) this.#output = Buffer.concat([this.#output], 2 * size);
    return this.#output;
  }
}

/** Writes a cell that is quoted for a delimiter, a quote or a line feed, and gives the end. For any other, -1. */
function copyQuoted(input: Buffer, start: number, end: number, output: Buffer, at: number, quote: number): number {
  let next = at;
  output[next++] = quote;
  for (let from = start; from < end; from++) {
    let code = input[from];
    if (code === FULL_WIDTH || (code === BACKSLASH && input[++from] !== LOWER_N)) return -1;
    if (code === BACKSLASH) code = LINE_FEED;
    if (code === quote) output[next++] = quote;
    output[next++] = code;
  }
  output[next++] = quote;
  return next;
}
