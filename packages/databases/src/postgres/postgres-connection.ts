import { type Column, RowpipeError } from '@rowpipe/core';
import type { ClientBase, FieldDef } from 'pg';
import type { Cell } from '../coercion/index.ts';
import type { RowError } from '../contracts/index.ts';
import {
  type Connection,
  doubleQuote,
  type EncodedRows,
  type LaggingId,
  type LoadTarget,
  type Merged,
  type MergePlan,
  OpenCursors,
  type Page,
  type Result,
  type SqlColumn,
  type SqlTable,
  type StagingTable,
} from '../sql/index.ts';
import { columnArray } from './postgres-array.ts';
import { copiedPages } from './postgres-copy-out.ts';
import { collated } from './postgres-dialect.ts';
import { postgresError } from './postgres-errors.ts';
import { insertEach } from './postgres-insert-each.ts';
import { mergeStatement } from './postgres-merge.ts';
import { type Answer, Pipeline, type Statement } from './postgres-pipeline.ts';
import { PostgresSchema } from './postgres-schema.ts';
import type { BinaryData } from './row-encoder.ts';

/** Every value arrives as the server's own text, whatever parsers the user has set. */
const AS_TEXT = { getTypeParser: () => (text: string) => text };
const NO_TRANSACTION = '25P01';
/** A signature, flags, and the length of an extension. */
const BINARY_HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const BINARY_TRAILER = Buffer.from([0xff, 0xff]);

/** Whether it is one ordinary statement, whose parameters need no conversion by the driver. */
function fitsPipeline(sql: string, values: readonly unknown[]): boolean {
  const single = /^(select|insert|update|delete|with|commit)\b/.test(sql) && (values.length > 0 || !sql.includes(';'));
  return single && values.every((value) => typeof value === 'string' || value === null);
}

let cursors = 0;

/** A node-postgres client as a connection. */
export class PostgresConnection implements Connection {
  readonly maxBytes = 2 ** 28;
  readonly returningRows = Number.POSITIVE_INFINITY;
  readonly canLoad = true;
  readonly pipelines = true;
  readonly release: Connection['release'];
  readonly #client: ClientBase;
  readonly #label: string;
  readonly #shared: boolean;
  /** Left in the middle of a COPY, which only closing the connection stops. */
  #spoilt = false;
  readonly #cursors = new OpenCursors();
  readonly #schema: PostgresSchema;
  /** Settles when all that was sent is answered. The driver's own queue is deprecated. */
  #idle: Promise<unknown> = Promise.resolve();
  #pipeline: Pipeline | undefined;
  /** Statements that go out with the next one. */
  #deferred: string[] = [];

  constructor(client: ClientBase, label: string, giveBack: Connection['release'], shared: boolean) {
    this.#client = client;
    this.#label = label;
    this.#shared = shared;
    this.release = (discard) => {
      this.#pipeline?.end();
      return giveBack(discard || this.#spoilt);
    };
    this.#schema = new PostgresSchema(async (sql, parameters) => {
      const { rows } = await this.#send(`select to_json(x) from (${sql}) x`, parameters);
      return rows.map(([json]) => JSON.parse(json as string));
    });
  }

  async #send(text: string, values: readonly unknown[] = []): Promise<Answer> {
    if (this.#deferred.length > 0 || this.#pipeline?.open) {
      if (fitsPipeline(text, values)) return this.#pipe([{ sql: text, parameters: values as string[] }], true);
      await this.#pipe([], true);
    }
    const sending = this.#idle.then(() =>
      this.#client.query({ text, values: [...values], rowMode: 'array', types: AS_TEXT }),
    );
    this.#idle = sending.catch(() => {});
    try {
      const result = await sending;
      return Array.isArray(result) ? result.at(-1) : result;
    } catch (error) {
      throw postgresError(error, this.#label);
    }
  }

  /** Sends the deferred statements and these, without waiting for earlier ones. Gives the answer to the last. */
  async #pipe(statements: readonly Statement[], last: boolean): Promise<Answer> {
    if (!this.#pipeline?.open) {
      const opened = new Pipeline();
      this.#pipeline = opened;
      this.#idle = this.#idle.then(() => this.#client.query(opened).ended);
    }
    const pipeline = this.#pipeline;
    const answer = pipeline.send([...this.#deferred.splice(0).map((sql) => ({ sql })), ...statements]);
    // The owner of a shared client may need it at any moment.
    if (last || this.#shared) pipeline.end();
    try {
      return await answer;
    } catch (error) {
      throw postgresError(error, this.#label);
    } finally {
      if (last || this.#shared) await pipeline.ended;
    }
  }

  async defer(sql: string): Promise<void> {
    if (this.#shared) await this.query(sql);
    else this.#deferred.push(sql);
  }

  async #columnsOf(fields: readonly FieldDef[]): Promise<Column[]> {
    const columns: Column[] = [];
    for (const { name, dataTypeID, dataTypeModifier } of fields) {
      columns.push({ name, type: await this.#schema.typeOf(dataTypeID, dataTypeModifier) });
    }
    return columns;
  }

  async #free(): Promise<PostgresSchema> {
    if (this.#cursors.any) await this.#cursors.drain();
    return this.#schema;
  }

  async query(sql: string, parameters?: readonly unknown[]): Promise<Result> {
    await this.#free();
    const { rows, fields, rowCount } = await this.#send(sql, parameters);
    return { rows, columns: await this.#columnsOf(fields), affected: rowCount ?? 0 };
  }

  async *cursor(sql: string, parameters: readonly unknown[], pageRows: number): AsyncGenerator<Page> {
    await this.#free();
    const alone = !this.#shared && !(await this.#inTransaction());
    const copyable = alone && parameters.length === 0 && /^\s*select\b/i.test(sql);
    yield* copyable ? this.#copied(sql) : this.#cursors.watch(this.#pages(sql, parameters, pageRows));
  }

  /** COPY gives rows in half the time of a cursor, but takes no parameters and cannot be stopped. */
  async *#copied(sql: string): AsyncGenerator<Page> {
    this.#spoilt = true;
    await this.#send('begin read only');
    // With a parameter the server takes only one statement, so the text cannot close the bracket and go on.
    const columns = await this.#columnsOf((await this.#send(`select * from (${sql}\n) q limit $1`, [0])).fields);
    try {
      yield* copiedPages(this.#client, sql, columns);
    } catch (error) {
      throw postgresError(error, this.#label);
    }
    await this.#send('commit');
    this.#spoilt = false;
  }

  async *#pages(sql: string, parameters: readonly unknown[], pageRows: number): AsyncGenerator<Page> {
    const name = `rowpipe_cursor_${++cursors}`;
    const joined = await this.#inTransaction();
    let next: Promise<Answer> | undefined;
    try {
      // The planner would otherwise favour a quick first page over a quick whole.
      if (!joined) await this.#send('begin read only; set local cursor_tuple_fraction = 1');
      await this.#send(`declare ${name} no scroll cursor for ${sql}`, parameters);
      let { rows, fields } = await this.#send(`fetch ${pageRows} from ${name}`);
      const columns = await this.#columnsOf(fields);
      while (rows.length === pageRows) {
        next = this.#send(`fetch ${pageRows} from ${name}`);
        next.catch(() => {});
        yield { columns, rows };
        ({ rows } = await next);
      }
      yield { columns, rows };
    } finally {
      await next?.catch(() => {});
      await this.#send(joined ? `close ${name}` : 'commit').catch(() => {});
    }
  }

  async load(table: LoadTarget, { columns, data }: EncodedRows): Promise<number> {
    if (this.#cursors.any) await this.#free();
    const copy = `copy ${table.sql} (${columns.map(({ name }) => doubleQuote(name))}) from stdin`;
    const statement = Buffer.isBuffer(data)
      ? { sql: copy, input: [data] }
      : { sql: `${copy} (format binary)`, input: [BINARY_HEADER, (data as BinaryData).bytes, BINARY_TRAILER] };
    return (await this.#pipe([statement], false)).rowCount ?? 0;
  }

  async merge(plan: MergePlan, rows: EncodedRows): Promise<Merged> {
    if (this.#cursors.any) await this.#free();
    const [, inserted, updated, skipped] = (await this.#pipe([mergeStatement(plan, rows)], false)).rows[0];
    return { inserted: Number(inserted), updated: Number(updated), skipped: JSON.parse(skipped as string) };
  }

  insertEach(
    table: SqlTable,
    columns: readonly SqlColumn[],
    rows: readonly (readonly Cell[])[],
  ): Promise<(RowError | undefined)[]> {
    return insertEach(this, table, columns, rows);
  }

  /** One array a column, which needs no temporary table and leaves no dead rows. */
  async stage(columns: readonly SqlColumn[], rows: readonly (readonly Cell[])[]): Promise<StagingTable> {
    const parameters = columns.map((_, at) => columnArray(rows, at));
    const names = columns.map((_, at) => `c${at}`);
    const list = columns.map(
      (column, at) => `c${at}::${column.unbounded ?? column.declared}${collated(column)} as c${at}`,
    );
    const arrays = columns.map((_, at) => `$${at + 1}::text[]`);
    return { sql: `(select n - 1 as n, ${list} from unnest(${arrays}) with ordinality u (${names}, n))`, parameters };
  }

  async inTransaction(): Promise<boolean> {
    await this.#free();
    return this.#inTransaction();
  }

  async #inTransaction(): Promise<boolean> {
    if (this.#deferred.length > 0 || this.#pipeline?.open) await this.#pipe([], true);
    const status = (this.#client as { getTransactionStatus?(): string | null }).getTransactionStatus?.();
    if (status) return status !== 'I';
    try {
      await this.#send('savepoint rowpipe; release rowpipe');
      return true;
    } catch (error) {
      if (Object((error as Error).cause).code === NO_TRANSACTION) return false;
      throw error;
    }
  }

  /** A deferred constraint would fail at the commit, where no row can be blamed. */
  async begin(): Promise<void> {
    await this.#free();
    await this.defer('begin');
    await this.defer('set constraints all immediate');
  }

  async commit(): Promise<void> {
    await this.#free();
    if ((await this.#send('commit')).command === 'COMMIT') return;
    throw new RowpipeError('DATABASE_ERROR', 'the transaction was rolled back, because a statement in it had failed', {
      source: this.#label,
    });
  }

  async rollback(): Promise<void> {
    this.#deferred = [];
    this.#pipeline?.end();
    await this.query('rollback');
  }

  async lock(name: string): Promise<void> {
    await this.query('select 1 from pg_advisory_xact_lock(hashtextextended($1, 0))', [`rowpipe ${name}`]);
  }

  async describe(name: string): Promise<SqlTable | undefined> {
    return (await this.#free()).describe(name);
  }

  async tableNames(): Promise<string[]> {
    return (await this.#free()).tableNames();
  }

  async referencesTo(table: SqlTable): ReturnType<Connection['referencesTo']> {
    return (await this.#free()).referencesTo(table);
  }

  async knownTypes(declarations: readonly string[]): Promise<string[]> {
    return (await this.#free()).knownTypes(declarations);
  }

  async laggingIds(table: SqlTable): Promise<LaggingId[]> {
    return (await this.#free()).laggingIds(table);
  }

  async catchUpIds(table: SqlTable): Promise<string[]> {
    await (await this.#free()).catchUpIds(table);
    return [];
  }
}
