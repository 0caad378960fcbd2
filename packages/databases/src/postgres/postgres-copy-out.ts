import { type Column, type ColumnType, type TextBlock, unescapeCell } from '@rowpipe/core';
import type { Page } from '../sql/index.ts';
import { decoderOf } from './postgres-types.ts';

const LINE_FEED = 10;
/** Small enough that a page's rows die young. */
const PAGE_BYTES = 64 * 1024;
const WRITTEN_ALIKE: readonly ColumnType['kind'][] = ['integer', 'decimal'];

/** Splits whole lines of COPY's text into cells. It looks for the next backslash once, not in every cell. */
function rowsOf(bytes: Buffer, width: number): unknown[][] {
  const text = bytes.toString();
  const rows: unknown[][] = [];
  let backslash = text.indexOf('\\');
  for (let start = 0; start < text.length; ) {
    const cells = new Array(width);
    for (let column = 0; column < width; column++) {
      const end = text.indexOf(column === width - 1 ? '\n' : '\t', start);
      if (backslash < 0 || backslash > end) {
        cells[column] = text.slice(start, end);
      } else {
        cells[column] = unescapeCell(text.slice(start, end));
        backslash = text.indexOf('\\', end);
      }
      start = end + 1;
    }
    rows.push(cells);
  }
  return rows;
}

/** A class, since the getter of an object literal would keep its bytes until a full garbage collection. */
class CopiedPage implements Page {
  readonly columns: readonly Column[];
  readonly block: TextBlock;

  constructor(pieces: readonly Buffer[], columns: readonly Column[], decoders: TextBlock['decoders']) {
    let count = 0;
    for (const bytes of pieces) {
      for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) count++;
    }
    this.columns = columns;
    this.block = { count, pieces, decoders };
  }

  get rows(): unknown[][] {
    return this.block.pieces.flatMap((bytes) => rowsOf(bytes, this.columns.length));
  }
}

/** Cuts the output of `COPY … TO STDOUT` into pages of whole rows. */
export async function* copiedPages(chunks: AsyncIterable<Buffer>, columns: readonly Column[]): AsyncGenerator<Page> {
  const decoders = columns.map(({ type }) =>
    type && WRITTEN_ALIKE.includes(type.kind) ? undefined : (decoderOf(type) as TextBlock['decoders'][number]),
  );
  let unfinished: Buffer[] = [];
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += PAGE_BYTES) {
      const piece = chunk.subarray(start, start + PAGE_BYTES);
      const end = piece.lastIndexOf(LINE_FEED) + 1;
      // The row that a chunk has cut is copied together; the others stay where they are.
      const first = piece.indexOf(LINE_FEED) + 1;
      if (end > 0) {
        const joined = Buffer.concat([...unfinished, piece.subarray(0, first)]);
        yield new CopiedPage([joined, piece.subarray(first, end)], columns, decoders);
        unfinished = [];
      }
      unfinished.push(piece.subarray(end));
    }
  }
  yield { columns, rows: [] };
}
