import type { Column } from '@rowpipe/core';
import type { Page } from '../sql/index.ts';

const LINE_FEED = 10;
/** Small enough that a page's rows die young. */
const PAGE_BYTES = 64 * 1024;
const UNESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

function unescapeCell(cell: string): string | null {
  return cell === '\\N' ? null : cell.replace(/\\(.)/g, (_, one: string) => UNESCAPED[one] ?? one);
}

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

/** Cuts the output of `COPY … TO STDOUT` into pages of whole rows. */
export async function* copiedPages(chunks: AsyncIterable<Buffer>, columns: readonly Column[]): AsyncGenerator<Page> {
  let unfinished: Buffer[] = [];
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += PAGE_BYTES) {
      const piece = chunk.subarray(start, start + PAGE_BYTES);
      const end = piece.lastIndexOf(LINE_FEED) + 1;
      if (end > 0) {
        yield { columns, rows: rowsOf(Buffer.concat([...unfinished, piece.subarray(0, end)]), columns.length) };
        unfinished = [];
      }
      unfinished.push(piece.subarray(end));
    }
  }
  yield { columns, rows: [] };
}
