import { stopTable, writeUtf8 } from '@rowpipe/text/utf8';
import type { Encoder, Style } from './encoder.ts';

/** From this length on, the native encoder is worth the cost of calling it. */
const LONG_CELL = 96;

export const fitsFastEncoder = ({ delimiter, quote, escape: escaper }: Style): boolean =>
  /^[\0-\x7f]{2}$/.test(delimiter + quote) && escaper === quote;

const NOTHING = stopTable('');

function writeQuoted(text: string, bytes: Buffer, at: number, quote: string): number {
  const inner = text.includes(quote) ? text.replaceAll(quote, quote === '$' ? '$$$$' : quote + quote) : text;
  bytes[at] = quote.charCodeAt(0);
  const end =
    inner.length < LONG_CELL
      ? writeUtf8(inner, inner.length, bytes, at + 1, NOTHING)
      : at + 1 + bytes.write(inner, at + 1);
  bytes[end] = bytes[at];
  return end + 1;
}

function writeLong(text: string, bytes: Buffer, at: number, special: readonly string[]): number {
  return special.some((character) => text.includes(character)) ? -1 : at + bytes.write(text, at);
}

/**
 * Writes the usual dialects straight into a buffer, looking for what needs quotes as it copies. Measured against
 * joining strings, and against csv-stringify, to whose output its tests hold it.
 */
export function fastEncoder(style: Style): Encoder {
  // At the start of a file, an unquoted U+FEFF would be taken for a byte-order mark.
  const special = `${style.delimiter}${style.quote}\n\r\ufeff${style.alsoQuoted}`;
  const state = { style, special: [...special], stops: stopTable(special), bytes: Buffer.alloc(0) };
  return (rows) => encode(rows, state);
}

interface State {
  readonly style: Style;
  /** The characters that get a cell quoted, as a list and as flags. */
  readonly special: readonly string[];
  readonly stops: Uint8Array;
  /** Used again for each batch. */
  bytes: Buffer;
}

function encode(rows: readonly (readonly unknown[])[], state: State): Buffer {
  const { delimiter, quote, lineEnd, nullToken, quoteAll, textOf } = state.style;
  const { special, stops } = state;
  const delimiterCode = delimiter.charCodeAt(0);
  let { bytes } = state;
  let at = 0;
  for (const cells of rows) {
    for (let index = 0; index < cells.length; index++) {
      const cell = cells[index];
      const text = cell === null ? nullToken : textOf(cell);
      const { length } = text;
      // Three bytes a character at most, then two quotes, a delimiter and a line end.
      const needed = at + 3 * length + 5;
      if (needed > bytes.length) bytes = Buffer.concat([bytes], 2 * needed);
      if (index > 0) bytes[at++] = delimiterCode;
      let end = -1;
      if (cell === null) end = length === 0 ? at : at + bytes.write(text, at);
      else if (!quoteAll && length > 0 && (length !== nullToken.length || text !== nullToken)) {
        end = length < LONG_CELL ? writeUtf8(text, length, bytes, at, stops) : writeLong(text, bytes, at, special);
      }
      at = end < 0 ? writeQuoted(text, bytes, at, quote) : end;
    }
    for (let index = 0; index < lineEnd.length; index++) bytes[at++] = lineEnd.charCodeAt(index);
  }
  state.bytes = bytes;
  return Buffer.from(bytes.subarray(0, at));
}
