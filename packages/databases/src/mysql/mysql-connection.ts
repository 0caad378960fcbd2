import { Readable } from 'node:stream';
import { type Column, RowpipeError } from '@rowpipe/core';
import type { Connection as Client, FieldPacket, QueryOptions, ResultSetHeader } from 'mysql2';
import type { Cell } from '../coercion/index.ts';
import { RowError } from '../contracts/index.ts';
import {
  type Connection,
  type EncodedRows,
  encodeCells,
  type LoadTarget,
  OpenCursors,
  ownColumn,
  type Page,
  type Result,
  type SqlColumn,
  type SqlTable,
  type StagingTable,
  type TableAccess,
  weightOf,
} from '../sql/index.ts';
import { FLOAT, prepareOnly, streamPages, takeColumns } from './mysql-cursor.ts';
import { loadStatement, mysqlSql, temporaryTable } from './mysql-dialect.ts';
import { errnoOf, mysqlError } from './mysql-errors.ts';
import { grantsToSeeReferences, missingGrants, withGrantHint } from './mysql-privileges.ts';
import { type Ask, describeTable, referencesTo, tableNames } from './mysql-schema.ts';
import type { Server } from './mysql-settings.ts';
import { hasType, literal, typeOfField } from './mysql-types.ts';

const IN_TRANSACTION = 1;
const LOAD_FORBIDDEN = new Set([1148, 3948, 4166]);
/** A note about replication, which says nothing of the rows. */
const UNSAFE_STATEMENT = '1592';
const LOCK_WAIT_S = 50;
/** Lock names are shared by all databases of a server, and limited to 64 characters. */
const LOCK_NAME = "concat('rowpipe ', left(sha2(concat_ws(' ', database(), ?), 256), 40))";
const STAGE = 'rowpipe_stage';
const NUMBER = ownColumn('n', { kind: 'integer', bits: 32 }, 'int');

/** Overrides whatever the user's pool is set to do with values. */
const EXACT = {
  rowsAsArray: true,
  nestTables: false,
  namedPlaceholders: false,
  supportBigNumbers: true,
  bigNumberStrings: true,
  decimalNumbers: false,
  dateStrings: true,
  jsonStrings: true,
  timezone: 'Z',
};

const exactCast: QueryOptions['typeCast'] = (_field, next) => next();

/** A mysql2 connection, set to UTC and strict mode by its driver. */
export class MysqlConnection implements Connection {
  readonly maxBytes: number;
  readonly returningRows: number;
  readonly pipelines = false;
  canLoad: boolean;
  readonly #client: Client;
  readonly #label: string;
  readonly server: Server;
  readonly #giveBack: Connection['release'];
  readonly #shared: boolean;
  readonly #cursors = new OpenCursors();
  readonly #keyColumns = new Map<string, string>();
  readonly #locks = new Set<string>();
  #staged = false;
  #spoilt = false;

  constructor(client: Client, label: string, server: Server, giveBack: Connection['release'], shared: boolean) {
    this.#client = client;
    this.#label = label;
    this.server = server;
    this.#giveBack = giveBack;
    this.#shared = shared;
    this.maxBytes = server.maxPacket - 1024;
    this.canLoad = server.localInfile;
    this.returningRows = server.isMariaDb && server.release >= 1005 ? Number.POSITIVE_INFINITY : 0;
  }

  #options(sql: string, parameters: readonly unknown[]): QueryOptions {
    // A cast function is slow, so it is used only to override the user's.
    const typeCast = typeof this.#client.config.typeCast === 'function' ? exactCast : true;
    const values = parameters.map((one) =>
      one instanceof Date ? one.toISOString().replace('T', ' ').slice(0, -1) : one,
    );
    return { sql, values, typeCast, ...EXACT };
  }

  #error(cause: unknown, sql: string): RowpipeError {
    return withGrantHint(mysqlError(cause, this.#label, this.#keyColumns), sql, this.server, this.#label);
  }

  readonly #prepare = async (sql: string): Promise<FieldPacket[]> => {
    if (this.#cursors.any) await this.#cursors.drain();
    return prepareOnly(this.#client, sql).catch((error) => Promise.reject(mysqlError(error, this.#label)));
  };

  async #send(options: QueryOptions): Promise<[unknown[][] | ResultSetHeader, Column[][]]> {
    if (this.#cursors.any) await this.#cursors.drain();
    return this.#sendNow(options);
  }

  async #sendNow(options: QueryOptions): Promise<[unknown[][] | ResultSetHeader, Column[][]]> {
    if (options.sql.length * 3 > this.maxBytes && Buffer.byteLength(options.sql) > this.maxBytes) {
      throw new RowError([
        {
          code: 'LIMIT_EXCEEDED',
          reason: "the row is larger than the server's max_allowed_packet",
          reasonCode: 'ROW_TOO_LARGE',
        },
      ]);
    }
    return new Promise((resolve, reject) => {
      const columns: Column[][] = [];
      this.#client
        .query(options, (error, result) =>
          error ? reject(this.#error(error, options.sql)) : resolve([result as ResultSetHeader, columns]),
        )
        ?.on('fields', (fields: FieldPacket[] | undefined) => columns.push(takeColumns(fields ?? [])));
    });
  }

  async query(sql: string, parameters: readonly unknown[] = []): Promise<Result> {
    const [result, columns] = await this.#send(this.#options(sql, parameters));
    if (!Array.isArray(result))
      return { rows: [], columns: [], affected: result.affectedRows, insertId: result.insertId };
    // A procedure gives several results, of which the first is taken.
    const rows = columns.length === 1 ? result : Array.isArray(result[0]) ? (result[0] as unknown[][]) : [];
    return { rows, columns: columns[0], affected: 0 };
  }

  /** The parameters are filled in here, since a pool of the user's may have placeholders of its own. */
  readonly #ask: Ask = async (sql, parameters) => {
    const values = parameters.map((one) => (typeof one === 'string' ? literal(one) : 'null'));
    const { rows } = await this.query(sql.replace(/\?/g, () => values.shift() as string));
    return rows.map((row) => row.map((value) => (value === null ? value : String(value))) as string[]);
  };

  async *cursor(sql: string, parameters: readonly unknown[], pageRows: number): AsyncGenerator<Page> {
    const joined = await this.inTransaction();
    const options = this.#options(sql, parameters);
    // As text a FLOAT has six digits, so a query that gives one is run as a prepared statement.
    const filled = this.#client.format(sql, options.values);
    const binary = (await this.#prepare(filled).catch(() => [])).some(({ columnType }) => columnType === FLOAT);
    yield* this.#cursors.watch(this.#pages(binary ? this.#options(filled, []) : options, pageRows, joined, binary));
  }

  async *#pages(options: QueryOptions, pageRows: number, joined: boolean, binary: boolean): AsyncGenerator<Page> {
    const discard = (): void => {
      this.#spoilt = true;
    };
    const run = (sql: string): Promise<unknown> => this.#sendNow(this.#options(sql, []));
    const { isMariaDb, timeLimit } = this.server;
    const limit = `set session ${isMariaDb ? 'max_statement_time' : 'max_execution_time'} =`;
    try {
      // The limit would also count the time that a slow saver takes.
      if (timeLimit > 0) await run(`${limit} 0`);
      if (!joined) await run('set transaction isolation level repeatable read');
      if (!joined) await run('start transaction read only');
      // A connection that has other work cannot be given up.
      const alone = !this.#shared && !joined;
      yield* streamPages(this.#client, options, pageRows, alone ? discard : undefined, binary);
    } catch (error) {
      throw this.#error(error, options.sql);
    } finally {
      if (!joined && !this.#spoilt) await run('commit').catch(discard);
      if (timeLimit > 0 && !this.#spoilt) await run(`${limit} ${timeLimit}`).catch(discard);
    }
  }

  async load(table: LoadTarget, { columns, data }: EncodedRows, onSent?: () => void): Promise<number> {
    const text = data as Buffer;
    const size = Math.min(this.maxBytes, 2 ** 20);
    const pieces = Array.from({ length: Math.ceil(text.length / size) }, (_, at) =>
      text.subarray(at * size, (at + 1) * size),
    );
    // Whatever file the server asks for, it gets these rows, in pieces that fit a packet.
    const infileStreamFactory = (): Readable => Readable.from(pieces).on('close', () => onSent?.());
    const options = { ...this.#options(loadStatement(table.sql, columns), []), infileStreamFactory };
    const [result] = await this.#send(options).catch((error) => {
      if (!LOAD_FORBIDDEN.has(errnoOf(error) ?? 0)) throw error;
      this.canLoad = false;
      throw new RowError(
        [{ code: 'DATABASE_ERROR', reason: error.message, reasonCode: 'SERVER_ERROR' }],
        undefined,
        error,
      );
    });
    return this.#checkWarnings(result as ResultSetHeader);
  }

  /** LOAD DATA LOCAL cannot fail on a row: it skips or changes it, and warns. */
  async #checkWarnings({ warningStatus, affectedRows }: ResultSetHeader): Promise<number> {
    if (warningStatus === 0) return affectedRows;
    const warnings = await this.#ask('show warnings', []);
    const [, , message] = warnings.find(([, code]) => code !== UNSAFE_STATEMENT) ?? [];
    if (!message && warnings.length === warningStatus) return affectedRows;
    const row = /at row (\d+)$/.exec(message ?? '')?.[1];
    throw new RowError(
      [{ reason: message ?? 'the server gave a warning', reasonCode: 'SERVER_ERROR' }],
      row ? Number(row) - 1 : undefined,
    );
  }

  /** The table is made anew each time, since rows deleted in a transaction go on slowing its scans. */
  async stage(columns: readonly SqlColumn[], rows: readonly (readonly Cell[])[], keys: number): Promise<StagingTable> {
    if (this.#staged) await this.query(mysqlSql.dropTemporary(STAGE));
    this.#staged = true;
    await this.query(temporaryTable(STAGE, ['n int primary key'], columns, keys));
    const all = [NUMBER, ...columns.map((column, at) => ({ ...column, name: `c${at}` }))];
    const numbered = rows.map((cells, n) => [n, ...columns.map((_, at) => cells[at])]);
    const encoded = this.canLoad && rows.length > 100 && encodeCells(mysqlSql.rowEncoder(all, 'load'), numbered);
    if (encoded) {
      await this.load({ sql: STAGE }, encoded);
    } else {
      for (let start = 0; start < numbered.length; ) {
        const tuples: string[] = [];
        for (let bytes = 0; start < numbered.length; start++) {
          bytes += weightOf(numbered[start]);
          if (bytes > this.maxBytes / 2 && tuples.length > 0) break;
          tuples.push(`(${numbered[start].map((cell, at) => mysqlSql.bind([], cell, all[at]))})`);
        }
        await this.query(`insert into ${STAGE} values ${tuples}`);
      }
    }
    return { sql: STAGE, parameters: [] };
  }

  async inTransaction(): Promise<boolean> {
    const [result] = await this.#send(this.#options('do 0', []));
    return ((result as ResultSetHeader).serverStatus & IN_TRANSACTION) !== 0;
  }

  /** Under the default isolation, a lookup would not see a parent that another run has just committed. */
  async begin(): Promise<void> {
    if (!this.server.logsStatements) await this.query('set transaction isolation level read committed');
    await this.query('start transaction');
  }

  async commit(): Promise<void> {
    await this.query('commit');
    await this.#unlock().catch(() => {});
  }

  async rollback(): Promise<void> {
    await this.query('rollback');
    await this.#unlock();
  }

  async lock(name: string): Promise<void> {
    if (this.#locks.has(name)) return;
    const [[got]] = await this.#ask(`select get_lock(${LOCK_NAME}, ${LOCK_WAIT_S})`, [name]);
    if (got !== '1')
      throw new RowpipeError('DEADLOCK', `another run has held ${name} for too long`, { source: this.#label });
    this.#locks.add(name);
  }

  async #unlock(): Promise<void> {
    for (const name of this.#locks) await this.#ask(`do release_lock(${LOCK_NAME})`, [name]);
    this.#locks.clear();
  }

  describe(name: string): Promise<SqlTable | undefined> {
    const typesOf = async (sql: string) => (await this.#prepare(sql).catch(() => [])).map(typeOfField);
    return describeTable({ ask: this.#ask, typesOf, server: this.server, keyColumns: this.#keyColumns }, name);
  }

  async knownTypes(declarations: readonly string[]): Promise<string[]> {
    return declarations.filter((one) => hasType(one, this.server));
  }

  missingGrants(table: SqlTable, access: TableAccess): Promise<string[]> {
    return missingGrants(this.#prepare, this.server, table, access);
  }

  grantsToSeeReferences(table: SqlTable): Promise<string[]> {
    return grantsToSeeReferences(this.#prepare, this.server, table);
  }

  tableNames(): Promise<string[]> {
    return tableNames(this.#ask);
  }

  referencesTo(table: SqlTable): ReturnType<Connection['referencesTo']> {
    return referencesTo(this.#ask, table);
  }

  /** Leaves nothing of its own on the connection. */
  async tidy(): Promise<void> {
    await this.#unlock();
    if (this.#staged) await this.query(mysqlSql.dropTemporary(STAGE));
    this.#staged = false;
  }

  release(discard = false): Promise<void> {
    return this.#giveBack(discard || this.#spoilt);
  }
}
