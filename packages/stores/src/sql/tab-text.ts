import type { Cell } from '../values/index.ts';

const SPECIAL = /[\\\t\n\r]/;
const SPECIALS = /[\\\t\n\r]/g;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

export const hexOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');

/** Rows in the tab-separated text that both COPY and LOAD DATA read. Binary is hex digits after `hexPrefix`. */
export function tabText(rows: readonly (readonly Cell[])[], width: number, hexPrefix: string): Buffer {
  let text = '';
  for (const cells of rows) {
    for (let at = 0; at < width; at++) {
      const cell = cells[at];
      if (typeof cell === 'string') text += SPECIAL.test(cell) ? cell.replace(SPECIALS, (one) => ESCAPES[one]) : cell;
      else if (cell === null || cell === undefined) text += '\\N';
      else text += cell instanceof Uint8Array ? hexPrefix + hexOf(cell) : Object.is(cell, -0) ? '-0' : cell;
      text += at === width - 1 ? '\n' : '\t';
    }
  }
  return Buffer.from(text);
}
