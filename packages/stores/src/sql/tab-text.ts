import type { Cell } from '../values/index.ts';

const TAB = 9;
const LINE_FEED = 10;
const BACKSLASH = 92;
/** From this length on, the native encoder is worth the cost of calling it. */
const LONG_CELL = 96;
const SPECIALS = /[\\\t\n\r]/g;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

// Strings come in many inner forms, too many for the engine to cache `text.charCodeAt`, but not this.
const { charCodeAt } = String.prototype;

export const hexOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');

/** Copies text that needs no escape and has no character past U+07FF, and gives its end; otherwise -1. */
function copySimple(text: string, length: number, bytes: Buffer, start: number): number {
  let at = start;
  for (let index = 0; index < length; index++) {
    const code = charCodeAt.call(text, index);
    if (code < 0x80) {
      if (code < 14 || code === BACKSLASH) return -1;
      bytes[at++] = code;
    } else if (code < 0x800) {
      bytes[at++] = 0xc0 | (code >> 6);
      bytes[at++] = 0x80 | (code & 0x3f);
    } else return -1;
  }
  return at;
}

let scratch = Buffer.alloc(0);

/**
 * Rows in the tab-separated text that both COPY and LOAD DATA read. Binary is hex digits after `hexPrefix`.
 * Measured against joining strings, which takes twice as long.
 */
export function tabText(rows: readonly (readonly Cell[])[], width: number, hexPrefix: string): Buffer {
  let bytes = scratch;
  let at = 0;
  for (const cells of rows) {
    for (let column = 0; column < width; column++) {
      const cell = cells[column];
      const text = typeof cell === 'string' ? cell : textOf(cell, hexPrefix);
      const length = text === undefined ? 0 : text.length;
      const needed = at + 3 * length + 3;
      if (needed > bytes.length) bytes = Buffer.concat([bytes], 2 * needed);
      if (text === undefined) {
        bytes[at++] = BACKSLASH;
        bytes[at++] = 78;
      } else {
        const end = length < LONG_CELL ? copySimple(text, length, bytes, at) : -1;
        at =
          end >= 0
            ? end
            : at +
              bytes.write(
                text.replace(SPECIALS, (one) => ESCAPES[one]),
                at,
              );
      }
      bytes[at++] = column === width - 1 ? LINE_FEED : TAB;
    }
  }
  if (bytes.length < 2 ** 22) scratch = bytes;
  return Buffer.from(bytes.subarray(0, at));
}

function textOf(cell: Cell, hexPrefix: string): string | undefined {
  if (cell === null || cell === undefined) return undefined;
  return cell instanceof Uint8Array ? hexPrefix + hexOf(cell) : Object.is(cell, -0) ? '-0' : `${cell}`;
}
