import { RowpipeError } from '@rowpipe/core';
import type { Cell } from '../coercion/index.ts';
import { doubleQuote, grantHint, type HeldRows, type SqlColumn, type SqlDialect } from '../sql/index.ts';
import { columnArray } from './postgres-array.ts';
import { castTo } from './postgres-cast.ts';

/** Unlike a temporary table, these rows are all in the server's memory. */
export const MOST_HELD_BYTES = 256 * 2 ** 20;
/** What an entry of the hash table takes, with which the server looks keys up. */
const BYTES_PER_ROW = 48;
const PAGE_ROWS = 20_000;

type Queries = Parameters<NonNullable<SqlDialect['holdRows']>>[0];

/** As the type itself writes it. A cast to text would drop the spaces at the end of a `char`. */
const textOf = (sql: string): string => `case num_nulls(${sql}) when 0 then format('%s', ${sql}) end`;

/** A backend never forgets a setting's name, so each connection numbers them from the start. */
const counts = new WeakMap<object, number>();

/**
 * Holds rows in settings that last until the end of the transaction, which takes no privilege. Each setting has one
 * column of one page of rows, as an array of text.
 */
export class SettingRows implements HeldRows {
  readonly #connection: Queries;
  readonly #columns: readonly SqlColumn[];
  readonly #prefix: string;
  #pages = 0;
  #bytes = 0;

  constructor(connection: Queries, columns: readonly SqlColumn[]) {
    counts.set(connection, (counts.get(connection) ?? 0) + 1);
    this.#connection = connection;
    this.#columns = columns;
    this.#prefix = `rowpipe.held_${counts.get(connection)}`;
  }

  #setting(column: number, page: string | number): string {
    return `'${this.#prefix}_${column}_' || ${page}`;
  }

  async add(rows: readonly (readonly Cell[])[]): Promise<void> {
    const arrays = this.#columns.map((_, at) => columnArray(rows, at));
    const bytes = arrays.reduce((sum, { length }) => sum + length, rows.length * BYTES_PER_ROW);
    if (this.#bytes + bytes > MOST_HELD_BYTES) await this.#refuse();
    // The casts show a value that the server refuses now, while its row can still be found.
    const list = this.#columns.flatMap((column, at) => [
      `set_config(${this.#setting(at, this.#pages)}, $${at + 1}, true) is null`,
      `(select count(${castTo(column, 'cell')}) from unnest($${at + 1}::text[]) cell)`,
    ]);
    await this.#connection.query(`select ${list}`, arrays);
    this.#pages++;
    this.#bytes += bytes;
  }

  async #refuse(): Promise<never> {
    const sql = "select format('GRANT TEMPORARY ON DATABASE %I TO %I', current_database(), current_user)";
    const [grants] = (await this.#connection.query(sql)).rows;
    const hint = grantHint(grants as string[]);
    throw new RowpipeError('DATABASE_ERROR', 'so many keys need a temporary table, which the account may not create', {
      hint,
    });
  }

  async fill(query: string, parameters: readonly unknown[]): Promise<void> {
    const names = this.#columns.map((_, at) => `c${at}`);
    const list = names.map(
      (name, at) => `set_config(${this.#setting(at, 'page')}, array_agg(${textOf(name)})::text, true) is null`,
    );
    const paged = `select (row_number() over () - 1) / ${PAGE_ROWS} as page, * from (${query}) q (${names})`;
    this.#pages = (
      await this.#connection.query(`select ${list} from (${paged}) p group by page`, parameters)
    ).rows.length;
  }

  get sql(): string {
    const cells = this.#columns.map(
      (_, at) => `unnest(current_setting(${this.#setting(at, 'page')})::text[]) as c${at}`,
    );
    const list = this.#columns.map((column, at) => `${castTo(column, `c${at}`)} as ${doubleQuote(column.name)}`);
    return `(select ${list} from (select ${cells} from generate_series(0, ${this.#pages - 1}) page) u)`;
  }

  // The planner knows nothing of these rows. Written this way, it hashes them once and never scans them for each row.
  lacks(values: readonly string[]): string {
    return `((${values}) in ${this.sql}) is not true`;
  }
}
