import type { CsvForm, SqlColumn } from '../sql/index.ts';
import { type CellWriter, cellWriterOf } from './postgres-binary-cells.ts';

const QUOTE = 0x22;
/** A signature, flags, and the length of an extension. */
export const BINARY_HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
export const BINARY_TRAILER = Buffer.from([0xff, 0xff]);
/** A cell of one digit and its delimiter grow most, to a numeric of 14 bytes; an empty one to 4. */
const MOST_GROWTH = 8;

let input = Buffer.alloc(0);
let output = Buffer.alloc(0);

/**
 * Rewrites CSV records that keep their rules in COPY's binary format, which the server loads in a fifth less time.
 * Tests hold it to what the server makes of the same rows as text.
 */
export function csvAsBinary(columns: readonly SqlColumn[], { delimiter, lineEnd }: CsvForm): (text: string) => Buffer {
  const writers = columns.map(({ type }) => cellWriterOf(type));
  return (text) => {
    if (input.length < text.length * 3) input = Buffer.allocUnsafe(text.length * 4);
    const length = input.write(text);
    if (output.length < length * MOST_GROWTH) output = Buffer.allocUnsafe(length * MOST_GROWTH * 2);
    return Buffer.from(output.subarray(0, rewrite(input, length, output, writers, delimiter.charCodeAt(0), lineEnd)));
  };
}

function rewrite(
  text: Buffer,
  length: number,
  bytes: Buffer,
  writers: readonly (CellWriter | undefined)[],
  delimiter: number,
  lineEnd: string,
): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const width = writers.length;
  let at = 0;
  for (let from = 0; from < length; from += lineEnd.length - 1) {
    view.setInt16(at, width);
    at += 2;
    for (let column = 0; column < width; column++, from++) {
      const separator = column === width - 1 ? lineEnd.charCodeAt(0) : delimiter;
      const write = writers[column];
      const head = at;
      at += 4;
      let code = text[from];
      if (code === separator) {
        view.setInt32(head, -1);
        continue;
      }
      if (write) {
        const start = from;
        while (text[from] !== separator) from++;
        at = code === QUOTE ? write(text, start + 1, from - 1, view, at) : write(text, start, from, view, at);
      } else if (code === QUOTE) {
        for (from++; text[from] !== QUOTE || text[++from] === QUOTE; from++) bytes[at++] = text[from];
      } else {
        for (; code !== separator; code = text[++from]) bytes[at++] = code;
      }
      view.setInt32(head, at - head - 4);
    }
  }
  return at;
}
