import type { Column } from '@rowpipe/core';
import { decodeUtf8 } from '@rowpipe/text/utf8';
import type { ClientBase, Connection, Submittable } from 'pg';
import type { Page } from '../sql/index.ts';

/** Small enough that a page's rows die young. */
const PAGE_BYTES = 60 * 1024;
/** The socket is paused while this many pages wait. */
const WAITING_PAGES = 4;
const BACKSLASH = 92;
const UNESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

function unescapeCell(cell: string): string | null {
  return cell.length === 2 && cell[1] === 'N'
    ? null
    : cell.replace(/\\(.)/g, (_, one: string) => UNESCAPED[one] ?? one);
}

/** Splits whole lines of COPY's text into cells. It looks for the next backslash once, not in every cell. */
function rowsOf(bytes: Buffer, width: number): unknown[][] {
  const text = decodeUtf8(bytes) ?? bytes.toString();
  const rows: unknown[][] = [];
  // Without the test of the bytes, V8 may move this search into the loop, and repeat it for every row.
  let backslash = bytes.includes(BACKSLASH) ? text.indexOf('\\') : -1;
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
    // A row without columns is a bare line feed.
    if (width === 0) start++;
    rows[rows.length] = cells;
  }
  return rows;
}

/** `COPY … TO STDOUT` as a query of node-postgres, which calls the `handle` methods. Each message is one row. */
class CopyOut implements Submittable {
  readonly #sql: string;
  readonly #full: Buffer[] = [];
  #socket: Connection['stream'] | undefined;
  #page = Buffer.allocUnsafe(PAGE_BYTES);
  #length = 0;
  #end: { readonly error?: Error } | undefined;
  #wake = (): void => {};

  constructor(sql: string) {
    this.#sql = sql;
  }

  submit(connection: Connection): void {
    this.#socket = connection.stream;
    connection.query(this.#sql);
  }

  handleCopyData({ chunk }: { readonly chunk: Buffer }): void {
    if (this.#length + chunk.length > this.#page.length) this.#endPage(Math.max(PAGE_BYTES, chunk.length));
    // The driver uses the chunk's memory again.
    this.#page.set(chunk, this.#length);
    this.#length += chunk.length;
  }

  handleCommandComplete(): void {}

  handleReadyForQuery(): void {
    this.handleError(undefined);
  }

  handleError(error: Error | undefined): void {
    this.#end ??= { error };
    this.#endPage(0);
    this.#socket?.resume();
  }

  #endPage(nextSize: number): void {
    if (this.#length > 0) this.#full.push(this.#page.subarray(0, this.#length));
    if (this.#full.length >= WAITING_PAGES) this.#socket?.pause();
    this.#page = Buffer.allocUnsafe(nextSize);
    this.#length = 0;
    this.#wake();
  }

  /** The bytes of whole rows. Those before an error come out before it is thrown. */
  async *pages(): AsyncGenerator<Buffer> {
    while (this.#full.length > 0 || !this.#end) {
      const page = this.#full.shift();
      if (page) {
        yield page;
        continue;
      }
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        this.#socket?.resume();
      });
    }
    if (this.#end.error) throw this.#end.error;
  }
}

/** Reads a query's rows with COPY. A caller that leaves early must close the connection. */
export async function* copiedPages(client: ClientBase, sql: string, columns: readonly Column[]): AsyncGenerator<Page> {
  for await (const bytes of client.query(new CopyOut(`copy (${sql}\n) to stdout`)).pages()) {
    yield { columns, rows: rowsOf(bytes, columns.length) };
  }
  yield { columns, rows: [] };
}
