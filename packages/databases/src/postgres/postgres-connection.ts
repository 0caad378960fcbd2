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
  type TableAccess,
} from '../sql/index.ts';
import { columnArray } from './postgres-array.ts';
import { castTo } from './postgres-cast.ts';
import { Channel } from './postgres-channel.ts';
import { copiedPages } from './postgres-copy-out.ts';
import { type CursorQuery, cursorPages } from './postgres-cursor.ts';
import { postgresError } from './postgres-errors.ts';
import { insertEach } from './postgres-insert-each.ts';
import { mergeResult, mergeStatement } from './postgres-merge.ts';
import { CREATE_GRANT, missingGrants } from './postgres-privileges.ts';
import { type Ask, PostgresSchema } from './postgres-schema.ts';
import { catchUpIds, laggingIds } from './postgres-sequences.ts';
import type { Settings } from './postgres-settings.ts';
import type { BinaryData } from './row-encoder.ts';

/** A signature, flags, and the length of an extension. */
const BINARY_HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const BINARY_TRAILER = Buffer.from([0xff, 0xff]);

const ROUTED_ROWS = `with recursive children (id) as (
    select inhrelid from pg_inherits where inhparent = $1::regclass
    union select inhrelid from pg_inherits join children on inhparent = id)
  select coalesce(sum(pg_stat_get_xact_tuples_inserted(id)), 0) from children`;

/** A node-postgres client as a connection. */
export class PostgresConnection implements Connection {
  readonly maxBytes = 2 ** 28;
  readonly returningRows = Number.POSITIVE_INFINITY;
  readonly canLoad = true;
  readonly pipelines = true;
  readonly release: Connection['release'];
  /** An exported snapshot, which its cursors then read from. */
  snapshot: string | undefined;
  readonly #client: ClientBase;
  readonly #label: string;
  readonly #shared: boolean;
  /** Left in the middle of a COPY, which only closing the connection stops. */
  #spoilt = false;
  readonly #cursors = new OpenCursors();
  readonly #channel: Channel;
  readonly #schema: PostgresSchema;

  constructor(client: ClientBase, label: string, settings: Settings, giveBack: Connection['release'], shared: boolean) {
    this.#client = client;
    this.#label = label;
    this.#shared = shared;
    this.#channel = new Channel(client, label, settings, shared);
    this.#schema = new PostgresSchema(this.#ask);
    this.release = (discard) => {
      this.#channel.close();
      return giveBack(discard || this.#spoilt);
    };
  }

  readonly #ask: Ask = async (sql, parameters) => {
    const { rows } = await this.#channel.send(`select to_json(x) from (${sql}) x`, parameters);
    return rows.map(([json]) => JSON.parse(json as string));
  };

  async defer(sql: string): Promise<void> {
    if (this.#shared) await this.#free();
    await this.#channel.defer(sql);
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
    const { rows, fields, rowCount } = await this.#channel.send(sql, parameters);
    return { rows, columns: await this.#columnsOf(fields), affected: rowCount ?? 0 };
  }

  async *cursor(sql: string, parameters: readonly unknown[], pageRows: number): AsyncGenerator<Page> {
    await this.#free();
    const query = { sql, parameters, pageRows };
    const alone = !this.#shared && !(await this.#channel.inTransaction());
    const copyable = alone && parameters.length === 0 && /^\s*select\b/i.test(sql);
    yield* copyable ? this.#copied(query) : this.#cursors.watch(this.#pages(query));
  }

  /** COPY gives rows in half the time of a cursor, but takes no parameters and cannot be stopped. */
  async *#copied(query: CursorQuery): AsyncGenerator<Page> {
    const { sql } = query;
    const channel = this.#channel;
    this.#spoilt = true;
    await channel.beginReading(this.snapshot);
    // COPY is one statement for as long as the rows take to be used. With a cursor, the limit is for each page.
    const [[limit]] = (await channel.send("select current_setting('statement_timeout')")).rows;
    if (limit !== '0') {
      yield* cursorPages(channel, query, (fields) => this.#columnsOf(fields));
    } else {
      // With a parameter the server takes only one statement, so the text cannot close the bracket and go on.
      const columns = await this.#columnsOf((await channel.send(`select * from (${sql}\n) q limit $1`, [0])).fields);
      try {
        yield* copiedPages(this.#client, sql, columns);
      } catch (error) {
        throw postgresError(error, this.#label);
      }
    }
    await channel.end('commit');
    this.#spoilt = false;
  }

  async *#pages(query: CursorQuery): AsyncGenerator<Page> {
    const joined = await this.#channel.inTransaction();
    try {
      if (!joined) await this.#channel.beginReading(this.snapshot);
      yield* cursorPages(this.#channel, query, (fields) => this.#columnsOf(fields));
    } finally {
      if (!joined) await this.#channel.end('commit').catch(() => {});
    }
  }

  async load(table: LoadTarget, { columns, data }: EncodedRows): Promise<number> {
    if (this.#cursors.any) await this.#free();
    const copy = `copy ${table.sql} (${columns.map(({ name }) => doubleQuote(name))}) from stdin`;
    const statement = Buffer.isBuffer(data)
      ? { sql: copy, input: [data] }
      : { sql: `${copy} (format binary)`, input: [BINARY_HEADER, (data as BinaryData).bytes, BINARY_TRAILER] };
    return (await this.#channel.stream(statement)).rowCount ?? 0;
  }

  async merge(plan: MergePlan, rows: EncodedRows): Promise<Merged> {
    if (this.#cursors.any) await this.#free();
    return mergeResult(plan, rows.count, (await this.#channel.stream(mergeStatement(plan, rows))).rows);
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
    const list = columns.map((column, at) => `${castTo(column, `c${at}`)} as c${at}`);
    const arrays = columns.map((_, at) => `$${at + 1}::text[]`);
    return { sql: `(select n - 1 as n, ${list} from unnest(${arrays}) with ordinality u (${names}, n))`, parameters };
  }

  async inTransaction(): Promise<boolean> {
    await this.#free();
    return this.#channel.inTransaction();
  }

  async begin(_signal?: AbortSignal, forUser = false): Promise<void> {
    await this.#free();
    await this.#channel.begin(forUser);
  }

  async commit(): Promise<void> {
    await this.#free();
    if ((await this.#channel.end('commit')) === 'COMMIT') return;
    throw new RowpipeError('DATABASE_ERROR', 'the transaction was rolled back, because a statement in it had failed', {
      source: this.#label,
    });
  }

  async rollback(): Promise<void> {
    await this.#free();
    await this.#channel.end('rollback');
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
    await this.#free();
    return laggingIds(this.#ask, table);
  }

  async catchUpIds(table: SqlTable): Promise<string[]> {
    await this.#free();
    return catchUpIds(this.#ask, table);
  }

  async missingGrants(table: SqlTable, access: TableAccess): Promise<string[]> {
    await this.#free();
    return missingGrants(this.#ask, table, access);
  }

  async grantsToCreate(schema: string | undefined): Promise<string[]> {
    return (await this.query(CREATE_GRANT, [schema])).rows.flat() as string[];
  }

  async routedRows(table: SqlTable): Promise<number> {
    return Number((await this.query(ROUTED_ROWS, [table.sql])).rows[0][0]);
  }
}
