import type { Encoder, Style } from './encoder.ts';

/** From this length on, the native encoder is worth the cost of calling it. */
const LONG_CELL = 96;

export const fitsFastEncoder = ({ delimiter, quote, escape: escaper }: Style): boolean =>
  /^[\0-\x7f]{2}$/.test(delimiter + quote) && escaper === quote;

/** Copies text as UTF-8 and gives the end, or -1 at a character that is flagged in `stops`. */
function copy(text: string, bytes: Buffer, start: number, stops: Uint8Array): number {
  let at = start;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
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

/**
 * Writes the usual dialects straight into a buffer, looking for what needs quotes as it copies. Measured against
 * joining strings, and against csv-stringify, to whose output its tests hold it.
 */
export function fastEncoder(style: Style): Encoder {
  const { delimiter, quote, lineEnd, nullToken, quoteAll, textOf } = style;
  const special = [...`${delimiter}${quote}\n\r${style.alsoQuoted}`];
  const needQuotes = flagged(special.join(''));
  const nothing = flagged('');
  const delimiterCode = delimiter.charCodeAt(0);
  const quoteCode = quote.charCodeAt(0);
  special.push('\ufeff');
  let bytes = Buffer.allocUnsafeSlow(16 * 1024);

  function reserve(used: number, more: number): void {
    if (used + more <= bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * used + more);
    bytes.copy(larger, 0, 0, used);
    bytes = larger;
  }

  function writeBare(text: string, at: number): number {
    if (quoteAll || text === '' || text === nullToken) return -1;
    if (text.length < LONG_CELL) return copy(text, bytes, at, needQuotes);
    return special.some((character) => text.includes(character)) ? -1 : at + bytes.write(text, at);
  }

  function writeQuoted(text: string, at: number): number {
    const inner = text.includes(quote) ? text.replaceAll(quote, () => quote + quote) : text;
    bytes[at] = quoteCode;
    const end = inner.length < LONG_CELL ? copy(inner, bytes, at + 1, nothing) : at + 1 + bytes.write(inner, at + 1);
    bytes[end] = quoteCode;
    return end + 1;
  }

  return (rows) => {
    let at = 0;
    for (const cells of rows) {
      for (let index = 0; index < cells.length; index++) {
        const cell = cells[index];
        const text = cell === null ? nullToken : textOf(cell);
        // Three bytes a character at most, then two quotes, a delimiter and a line end.
        reserve(at, 3 * text.length + 5);
        if (index > 0) bytes[at++] = delimiterCode;
        const end = cell === null ? copy(text, bytes, at, nothing) : writeBare(text, at);
        at = end < 0 ? writeQuoted(text, at) : end;
      }
      at = copy(lineEnd, bytes, at, nothing);
    }
    return Buffer.from(bytes.subarray(0, at));
  };
}
