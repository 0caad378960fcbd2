import { type TextBlock, unescapeCell } from '@rowpipe/core';
import type { Style } from './encoder.ts';
import { fitsFastEncoder, flagged, writeQuoted } from './fast-encoder.ts';

const TAB = 9;
const LINE_FEED = 10;
const BACKSLASH = 92;
const N = 78;
const LOWER_N = 110;
/** How the byte-order mark starts, and the full-width signs that can start a formula. */
const FULL_WIDTH = 0xef;
const FORMULA_STARTS = flagged("'=@+-");

export const fitsBlockEncoder = (style: Style): boolean =>
  fitsFastEncoder(style) && !style.quoteAll && style.nullToken === '';

/**
 * Writes a cell that is quoted for a delimiter, a quote or a line feed, and gives the end. For any other cell that
 * needs a closer look, it gives -1.
 */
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

/**
 * Rewrites a database's text as CSV byte by byte. Only a cell that needs a rare escape or another spelling
 * becomes a string. Measured against making rows, to whose output its tests hold it.
 */
export function blockEncoder(style: Style, onEmptyRow: () => void): (block: TextBlock) => Buffer {
  const { delimiter, quote, lineEnd, textOf } = style;
  const delimiterCode = delimiter.charCodeAt(0);
  const quoteCode = quote.charCodeAt(0);
  const special = [delimiter, quote, '\n', '\r', '\ufeff'];
  const stops = new Uint8Array(256);
  for (const code of [TAB, LINE_FEED, BACKSLASH, FULL_WIDTH, delimiterCode, quoteCode]) stops[code] = 1;

  return ({ bytes: input, decoders, count }) => {
    const width = decoders.length;
    let output = Buffer.allocUnsafe(input.length + 2 * count + 4096);
    let at = 0;
    for (let from = 0; from < input.length; ) {
      let nulls = 0;
      for (let column = 0; column < width; column++, from++) {
        if (column > 0) output[at++] = delimiterCode;
        const start = from;
        const written = at;
        let code = input[from];
        if (code === BACKSLASH && input[from + 1] === N) {
          from += 2;
          nulls++;
          continue;
        }
        const decode = decoders[column];
        const asWritten = decode === undefined && FORMULA_STARTS[code] !== 1;
        if (asWritten) {
          for (; stops[code] === 0; code = input[++from]) output[at++] = code;
          if ((code === TAB || code === LINE_FEED) && from > start) continue;
        }
        while (code !== TAB && code !== LINE_FEED) code = input[++from];
        const rest = input.length - from + 2 * count;
        if (asWritten && written + 2 * (from - start) + 2 + rest <= output.length) {
          at = copyQuoted(input, start, from, output, written, quoteCode);
          if (at >= 0) continue;
        }
        const cell = unescapeCell(input.toString('utf8', start, from)) as string;
        const text = textOf(decode ? decode(cell) : cell);
        const needed = written + 3 * text.length + 2 + rest;
        if (needed > output.length) output = Buffer.concat([output], 2 * needed);
        const quoted = text === '' || special.some((one) => text.includes(one));
        at = quoted ? writeQuoted(text, output, written, quote) : written + output.write(text, written);
      }
      if (nulls === width) onEmptyRow();
      for (let index = 0; index < lineEnd.length; index++) output[at++] = lineEnd.charCodeAt(index);
    }
    return output.subarray(0, at);
  };
}
