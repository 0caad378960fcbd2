import type { Cell } from '../coercion/index.ts';

const TAB = 9;
const LINE_FEED = 10;
const NULL = '\\N';
const SPECIAL = /[\\\t\n\r]/;
const SPECIALS = /[\\\t\n\r]/g;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

export const hexOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('hex');

function backslashesIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf('\\'); at >= 0; at = text.indexOf('\\', at + 1)) count++;
  return count;
}

/** Turns every `width`th tab into a line feed, and gives the number of tabs. It counts four bytes at a time. */
function endLines(bytes: Buffer, length: number, width: number): number {
  const words = new Int32Array(bytes.buffer, bytes.byteOffset, (length + 3) >> 2);
  let tabs = 0;
  let lineEnd = width;
  bytes.fill(0, length, length + 3);
  for (let word = 0; word < words.length; word++) {
    const zeroed = words[word] ^ 0x09090909;
    const marks = ~(((zeroed & 0x7f7f7f7f) + 0x7f7f7f7f) | zeroed | 0x7f7f7f7f);
    const found = Math.imul(marks >>> 7, 0x01010101) >>> 24;
    if (tabs + found < lineEnd) {
      tabs += found;
      continue;
    }
    for (let at = word * 4; at < word * 4 + 4; at++) {
      if (bytes[at] !== TAB || ++tabs < lineEnd) continue;
      bytes[at] = LINE_FEED;
      lineEnd += width;
    }
  }
  return tabs;
}

let scratch = Buffer.alloc(0);

/**
 * Writes rows in the tab-separated text that both COPY and LOAD DATA read. It joins a batch's cells unseen, and then
 * checks the whole for what needs an escape; only a column that has had such a cell is searched cell by cell.
 * Measured against searching every cell, and against copying characters to a buffer: each takes twice as long.
 */
export class TabText {
  readonly #searched: boolean[];
  readonly #hexPrefix: string;

  /** Binary is hex digits after `hexPrefix`. */
  constructor(width: number, hexPrefix: string) {
    this.#searched = new Array(width).fill(false);
    this.#hexPrefix = hexPrefix;
  }

  encode(rows: readonly (readonly Cell[])[]): Buffer {
    return this.#tryEncoding(rows) ?? this.#encodeSearching(rows);
  }

  #encodeSearching(rows: readonly (readonly Cell[])[]): Buffer {
    for (const column of this.#searched.keys()) {
      this.#searched[column] ||= rows.some((cells) => typeof cells[column] === 'string' && SPECIAL.test(cells[column]));
    }
    return this.#tryEncoding(rows) as Buffer;
  }

  #tryEncoding(rows: readonly (readonly Cell[])[]): Buffer | undefined {
    const searched = this.#searched;
    const width = searched.length;
    // One more, for the tab that becomes the last line's end.
    const texts: string[] = new Array(rows.length * width + 1);
    let count = 0;
    let backslashes = 0;
    for (const cells of rows) {
      for (let column = 0; column < width; column++) {
        let cell = cells[column];
        if (cell === null || cell === undefined) {
          cell = NULL;
          backslashes++;
        } else if (typeof cell === 'number' && cell !== 0) {
          cell = `${cell}`;
        } else if (typeof cell !== 'string' || (searched[column] && SPECIAL.test(cell))) {
          cell = this.#textOf(cell).replace(SPECIALS, (one) => ESCAPES[one]);
          backslashes += backslashesIn(cell);
        }
        texts[count++] = cell;
      }
    }
    texts[count] = '';
    const text = texts.join('\t');
    if (text.includes('\n') || text.includes('\r') || backslashesIn(text) !== backslashes) return undefined;
    const bytes = scratch.length >= text.length * 3 + 4 ? scratch : Buffer.alloc(text.length * 3 + 4);
    if (bytes.length < 2 ** 22) scratch = bytes;
    const length = bytes.write(text);
    return endLines(bytes, length, width) === count ? Buffer.from(bytes.subarray(0, length)) : undefined;
  }

  #textOf(cell: NonNullable<Cell>): string {
    return cell instanceof Uint8Array ? this.#hexPrefix + hexOf(cell) : Object.is(cell, -0) ? '-0' : `${cell}`;
  }
}
