import type { Encoder, Style } from './encoder.ts';

/** From this length on, the native encoder is worth the cost of calling it. */
const LONG_CELL = 96;

// Strings come in many inner forms, too many for the engine to cache `text.charCodeAt`, but not this.
const { charCodeAt } = String.prototype;

export const fitsFastEncoder = ({ delimiter, quote, escape: escaper }: Style): boolean =>
  /^[\0-\x7f]{2}$/.test(delimiter + quote) && escaper === quote;

/** Copies text as UTF-8 and gives the end, or -1 at a character that is flagged in `stops`. */
function copy(text: string, length: number, bytes: Buffer, start: number, stops: Uint8Array): number {
  let at = start;
  for (let index = 0; index < length; index++) {
    const code = charCodeAt.call(text, index);
    if (code < 0x80) {
      if (stops[code] === 1) return -1;
      bytes[at++] = code;
    } else if (code < 0x800) {
      bytes[at++] = 0xc0 | (code >> 6);
      bytes[at++] = 0x80 | (code & 0x3f);
    } else if ((code & 0xfc00) === 0xd800) {
      at += bytes.write(text.slice(index, ++index + 1), at);
    } else {
      // At the start of a file, this would be taken for a byte-order mark.
      if (code === 0xfeff && stops[0x0a] === 1) return -1;
      bytes[at++] = 0xe0 | (code >> 12);
      bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
      bytes[at++] = 0x80 | (code & 0x3f);
    }
  }
  return at;
}

function flagged(characters: string): Uint8Array {
  const flags = new Uint8Array(0x80);
  for (const character of characters) flags[character.charCodeAt(0)] = 1;
  return flags;
}

const NOTHING = flagged('');

export function writeQuoted(text: string, bytes: Buffer, at: number, quote: string): number {
  const inner = text.includes(quote) ? text.replaceAll(quote, quote === '$' ? '$$$$' : quote + quote) : text;
  bytes[at] = quote.charCodeAt(0);
  const end =
    inner.length < LONG_CELL ? copy(inner, inner.length, bytes, at + 1, NOTHING) : at + 1 + bytes.write(inner, at + 1);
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
  const special = `${style.delimiter}${style.quote}\n\r${style.alsoQuoted}`;
  const state = { style, special: [...special, '\ufeff'], stops: flagged(special), bytes: Buffer.alloc(0) };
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
        end = length < LONG_CELL ? copy(text, length, bytes, at, stops) : writeLong(text, bytes, at, special);
      }
      at = end < 0 ? writeQuoted(text, bytes, at, quote) : end;
    }
    for (let index = 0; index < lineEnd.length; index++) bytes[at++] = lineEnd.charCodeAt(index);
  }
  state.bytes = bytes;
  return Buffer.from(bytes.subarray(0, at));
}
