import type { Handle, Statement } from './sqlite-handle.ts';

/** SQLite may be built to allow a function no more than 127 arguments. */
const MOST_COLUMNS = 120;

interface Page {
  rows: unknown[][];
  readonly size: number;
}

/**
 * Reads a query's rows a page at a time. The driver passes values to a function in less than half the time that it
 * takes to make a row of them, so on a handle of rowpipe's own a function collects them, and yields once a page.
 */
export class SqlitePages {
  readonly #handle: Handle;
  readonly #open: Map<bigint, Page> | undefined;
  #cursors = 0n;

  constructor(handle: Handle, owned: boolean) {
    this.#handle = handle;
    if (!owned || !handle.function) return;
    const open = new Map<bigint, Page>();
    this.#open = open;
    handle.function('rowpipe_row', { varargs: true, safeIntegers: true, directOnly: true }, (...values: unknown[]) => {
      const page = open.get(values.pop() as bigint) as Page;
      return page.rows.push(values) < page.size ? null : 1;
    });
  }

  *of(statement: Statement, parameters: readonly unknown[], size: number): Generator<unknown[][]> {
    const width = statement.columns().length;
    const page: Page = { rows: [], size };
    const id = ++this.#cursors;
    this.#open?.set(id, page);
    try {
      const collected = this.#open && width <= MOST_COLUMNS && /^\s*select\b/i.test(statement.source);
      const names = Array.from({ length: width }, (_, at) => `c${at}`);
      // The offset keeps the function from being moved inside the query, and so before its sorting.
      const wrapped = `with rowpipe_rows (${names}) as (${statement.source}\n)
        select 1 from (select * from rowpipe_rows limit -1 offset 0) where rowpipe_row(${names}, ${id})`;
      for (const row of (collected ? this.#handle.prepare(wrapped) : statement).iterate(parameters)) {
        if (!collected && page.rows.push(row as unknown[]) < size) continue;
        yield page.rows;
        page.rows = [];
      }
      yield page.rows;
    } finally {
      this.#open?.delete(id);
    }
  }
}
