import { type Column, retrying } from '@rowpipe/core';
import type { Cell } from '../coercion/index.ts';
import {
  type Connection,
  type EncodedRows,
  type LoadTarget,
  notAQuery,
  OpenCursors,
  type Page,
  type Result,
  type SqlColumn,
  type SqlTable,
  type StagingTable,
} from '../sql/index.ts';
import { watchDeferredKeys } from './sqlite-deferred.ts';
import { collated } from './sqlite-dialect.ts';
import { codeOf, sqliteError, writeError } from './sqlite-errors.ts';
import type { Handle, Statement } from './sqlite-handle.ts';
import { insertEncoded } from './sqlite-insert.ts';
import { SqlitePages } from './sqlite-pages.ts';
import { describeTable, referencesTo, tableNames } from './sqlite-schema.ts';
import { typeOfDeclared } from './sqlite-types.ts';

const CACHED_STATEMENTS = 8;
const OWN_WRITE = /^(insert|update) or abort /;
const BUSY_LIMIT_MS = 60_000;

const columnsOf = (statement: Statement): Column[] =>
  statement.columns().map(({ name, type }) => ({ name, type: typeOfDeclared(type ?? '') }));

function flatten(rows: readonly (readonly Cell[])[], width: number): unknown[] {
  const values = new Array(rows.length * width);
  let at = 0;
  for (const cells of rows) for (let column = 0; column < width; column++) values[at++] = cells[column] ?? null;
  return values;
}

/** An SQLite handle as a connection. It changes none of the handle's settings. */
export class SqliteConnection implements Connection {
  readonly maxBytes = 2 ** 28;
  /** SQLite does not promise the order of the rows that an insert returns. */
  readonly returningRows = 1;
  readonly canLoad = true;
  readonly pipelines = false;
  readonly #handle: Handle;
  readonly #label: string;
  readonly #paging: SqlitePages;
  readonly #cursors = new OpenCursors();
  readonly #statements = new Map<string, Statement>();

  constructor(handle: Handle, label: string, owned: boolean) {
    this.#paging = new SqlitePages(handle, owned);
    this.#handle = handle;
    this.#label = label;
  }

  #try<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw sqliteError(error, this.#label);
    }
  }

  #prepare(sql: string): Statement {
    const statement = this.#handle.prepare(sql);
    return statement.reader ? statement.raw(true).safeIntegers(true) : statement;
  }

  #cached(sql: string): Statement {
    const statement = this.#statements.get(sql) ?? this.#prepare(sql);
    this.#statements.delete(sql);
    this.#statements.set(sql, statement);
    if (this.#statements.size > CACHED_STATEMENTS)
      this.#statements.delete(this.#statements.keys().next().value as string);
    return statement;
  }

  async query(sql: string, parameters: readonly unknown[] = []): Promise<Result> {
    let statement: Statement | undefined;
    try {
      statement = parameters.length > 0 ? this.#cached(sql) : this.#prepare(sql);
    } catch (error) {
      const script =
        parameters.length === 0 && error instanceof RangeError && /more than one statement/.test(error.message);
      if (!script) throw sqliteError(error, this.#label);
    }
    if (this.#cursors.any && !(statement?.reader && statement.readonly)) await this.#cursors.drain();
    try {
      if (statement?.reader)
        return { rows: statement.all(parameters) as unknown[][], columns: columnsOf(statement), affected: 0 };
      if (!statement) this.#handle.exec(sql);
      return { rows: [], columns: [], affected: statement?.run(parameters).changes ?? 0 };
    } catch (error) {
      throw sqliteError(statement && OWN_WRITE.test(sql) ? writeError(error) : error, this.#label);
    }
  }

  cursor(sql: string, parameters: readonly unknown[], pageRows: number): AsyncIterable<Page> {
    return this.#cursors.watch(this.#pages(sql, parameters, pageRows));
  }

  async *#pages(sql: string, parameters: readonly unknown[], pageRows: number): AsyncGenerator<Page> {
    try {
      const statement = this.#prepare(sql);
      if (!statement.reader || !statement.readonly) throw notAQuery();
      const columns = columnsOf(statement);
      for (const rows of this.#paging.of(statement, parameters, pageRows)) yield { columns, rows };
    } catch (error) {
      throw sqliteError(error, this.#label);
    }
  }

  async load(table: LoadTarget, rows: EncodedRows): Promise<number> {
    if (this.#cursors.any) await this.#cursors.drain();
    return this.#try(() => insertEncoded(table, rows, (sql) => this.#cached(sql)));
  }

  /** A list of values needs no temporary table, so lookups work on a read-only file and beside an open cursor. */
  async stage(columns: readonly SqlColumn[], rows: readonly (readonly Cell[])[]): Promise<StagingTable> {
    const parameters = flatten(rows, columns.length);
    const marks = ',?'.repeat(columns.length);
    const list = columns.map((column, at) => `column${at + 2}${collated(column)} as c${at}`).join(', ');
    return { sql: `(select column1 as n, ${list} from (values ${rows.map((_, n) => `(${n}${marks})`)}))`, parameters };
  }

  async inTransaction(): Promise<boolean> {
    return this.#handle.inTransaction;
  }

  /** The driver waits for a busy file by blocking; between its waits, signals and other work get a turn. */
  async #whenFree(sql: string, signal?: AbortSignal): Promise<void> {
    const deadline = Date.now() + BUSY_LIMIT_MS;
    const delayAfter = (error: unknown): number | undefined =>
      codeOf((error as Error).cause).startsWith('SQLITE_BUSY') && Date.now() < deadline ? 20 : undefined;
    await retrying(() => this.query(sql), { delayAfter, signal });
  }

  begin(signal?: AbortSignal): Promise<void> {
    return this.#whenFree(this.#handle.readonly ? 'begin' : 'begin immediate', signal);
  }

  commit(): Promise<void> {
    return this.#whenFree('commit');
  }

  async rollback(): Promise<void> {
    if (this.#handle.inTransaction) await this.query('rollback');
  }

  watchDeferred(): () => void {
    const check = this.#try(() => watchDeferredKeys(this.#handle));
    return () => this.#try(check);
  }

  /** A transaction that writes has the whole file to itself. */
  async lock(): Promise<void> {}

  async describe(name: string): Promise<SqlTable | undefined> {
    return this.#try(() => describeTable(this.#handle, name));
  }

  async tableNames(): Promise<string[]> {
    return this.#try(() => tableNames(this.#handle));
  }

  async referencesTo(table: SqlTable): ReturnType<Connection['referencesTo']> {
    return this.#try(() => referencesTo(this.#handle, table));
  }

  async release(): Promise<void> {}

  /** Frees the handle of open cursors, so that it can be closed. */
  drain(): Promise<void> {
    return this.#cursors.drain();
  }
}
