import type { Cell } from '../coercion/index.ts';
import { doubleQuote, type LoadTarget, type SqlColumn } from '../sql/index.ts';

/** Values in one insert. Longer statements were no faster. */
const INSERT_VALUES = 500;

type Statement = { run(...values: unknown[]): { changes: number } };

/** Inserts rows with prepared statements of three sizes, so that any number of rows needs only those. */
export class SqliteInsert {
  /** Room for the largest statement's values, used again for each. */
  readonly values: unknown[];
  stored = 0;
  readonly #width: number;
  readonly #sizes: readonly { readonly size: number; readonly sql: string }[];
  readonly #prepare: (sql: string) => Statement;

  constructor(table: LoadTarget, columns: readonly SqlColumn[], prepare: (sql: string) => Statement) {
    const width = columns.length;
    const most = Math.ceil(INSERT_VALUES / width);
    const into = `insert or abort into ${table.sql} (${columns.map(({ name }) => doubleQuote(name))}) values `;
    const tuple = `(${Array(width).fill('?')})`;
    this.values = Array.from({ length: most * width }, () => null);
    this.#width = width;
    this.#sizes = [most, Math.ceil(most / 8), 1].map((rows) => ({
      size: rows * width,
      sql: into + Array(rows).fill(tuple),
    }));
    this.#prepare = prepare;
  }

  rows(rows: readonly (readonly Cell[])[]): void {
    const { values } = this;
    let filled = 0;
    for (const cells of rows) {
      for (let column = 0; column < this.#width; column++) values[filled++] = cells[column] ?? null;
      if (filled < values.length) continue;
      this.run(filled);
      filled = 0;
    }
    this.run(filled);
  }

  /** Inserts the first so many of `values`. */
  run(filled: number): void {
    const { values } = this;
    let start = 0;
    for (const { size, sql } of this.#sizes) {
      for (; start + size <= filled; start += size) {
        this.stored += this.#prepare(sql).run(
          ...(size === values.length ? values : values.slice(start, start + size)),
        ).changes;
      }
    }
  }
}
