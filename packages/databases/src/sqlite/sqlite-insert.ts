import { doubleQuote, type EncodedRows, type LoadTarget } from '../sql/index.ts';
import { writeError } from './sqlite-errors.ts';
import type { Statement } from './sqlite-handle.ts';

/** Values in one insert. Longer statements were no faster. */
const INSERT_VALUES = 500;

/** Inserts rows, and gives their number. Statements of three sizes serve any number of rows, so all stay prepared. */
export function insertEncoded(table: LoadTarget, rows: EncodedRows, prepare: (sql: string) => Statement): number {
  const values = rows.data as unknown[];
  const width = rows.columns.length;
  const most = Math.ceil(INSERT_VALUES / width);
  const into = `insert or abort into ${table.sql} (${rows.columns.map(({ name }) => doubleQuote(name))}) values `;
  const tuple = `(${Array(width).fill('?')})`;
  let stored = 0;
  let start = 0;
  for (const count of [most, Math.ceil(most / 8), 1]) {
    const size = count * width;
    if (start + size > values.length) continue;
    const statement = prepare(into + Array(count).fill(tuple));
    try {
      for (; start + size <= values.length; start += size) {
        stored += statement.run(...values.slice(start, start + size)).changes;
      }
    } catch (error) {
      throw writeError(error);
    }
  }
  return stored;
}
