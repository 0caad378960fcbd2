import { bisect, type Row, RowpipeError, type RunContext, suggestName, windDown } from '@rowpipe/core';
import type { ZoneRules } from '../../coercion/index.ts';
import {
  type FindOptions,
  isRowError,
  type Scope,
  type Session,
  SQL_CAPABILITIES,
  type Table,
  type TableView,
} from '../../contracts/index.ts';
import { columnOf } from '../columns.ts';
import type { Connection, Driver } from '../connection.ts';
import { rowDecoder } from '../decode-rows.ts';
import type { SqlDialect } from '../dialect.ts';
import { compareRows, narrowed, updateRows } from '../statements/compare-rows.ts';
import { insertRows } from '../statements/insert-rows.ts';
import { removeByKey, selectByKey } from '../statements/keyed-rows.ts';
import type { SqlColumn, SqlTable } from '../table.ts';
import { sqlView } from '../view/sql-view.ts';
import { type GuardedConnection, guard } from './guarded-connection.ts';
import { IdGenerators } from './id-generators.ts';
import { type PrivilegeCheck, privilegeCheck } from './privilege-check.ts';
import { type Savepoint, Savepoints } from './savepoints.ts';
import { SessionCoercion } from './session-coercion.ts';
import { Transaction } from './transaction.ts';

export interface SessionOptions {
  readonly dryRun?: boolean;
  readonly signal?: AbortSignal;
  readonly notice?: RunContext['notice'];
  /** It is the session of `db.transaction()`. */
  readonly forUser?: boolean;
  /** The session whose transaction this one is a part of. */
  readonly outer?: SqlSession;
}

const ROLLBACK_GRACE_MS = 3000;

/** A `Session` on any SQL engine, with what `sqlSaver` needs besides. */
export class SqlSession implements Session {
  readonly capabilities = SQL_CAPABILITIES;
  readonly transactional = true;
  declare readonly scope?: Scope;
  readonly driver: Driver;
  readonly dialect: SqlDialect;
  readonly connection: GuardedConnection;
  /** The connection without the guard, for cleaning up. */
  readonly bare: Connection;
  readonly options: SessionOptions;
  readonly ids: IdGenerators;
  readonly checkPrivileges: PrivilegeCheck;
  readonly notice: RunContext['notice'];
  readonly #transaction: Transaction;
  readonly #savepoints: Savepoints;
  readonly #coercion: SessionCoercion;
  readonly #tables = new Map<string, SqlTable>();
  readonly #temporary: string[] = [];
  #untilCommitted: string[] = [];
  #unlessCommitted: (() => Promise<unknown>)[] = [];
  /** What inner sessions left to be undone once this transaction has ended, however it ends. */
  readonly #afterwards: (() => Promise<unknown>)[] = [];

  constructor(driver: Driver, connection: Connection, options: SessionOptions) {
    this.driver = driver;
    this.dialect = driver.dialect;
    this.bare = connection;
    this.connection = guard(connection);
    this.options = options;
    this.notice = options.notice ?? (() => {});
    this.checkPrivileges = privilegeCheck(this.connection, driver.label);
    this.ids = new IdGenerators(this.connection, options.dryRun ?? false, this.notice);
    this.#savepoints = new Savepoints(this.connection, this.dialect, driver.shared);
    this.#coercion = new SessionCoercion(this.dialect);
    this.#transaction = new Transaction(driver, connection, options);
  }

  /** The time of a round trip, once it is measured. An engine inside the process has none. */
  get delayMs(): number | undefined {
    return this.dialect.inProcess ? undefined : this.connection.delayMs;
  }

  /** Must come before any write. */
  begin(): Promise<void> {
    this.options.signal?.throwIfAborted();
    return this.#transaction.begin();
  }

  async describe(name: string): Promise<SqlTable | undefined> {
    const found = this.#tables.get(name) ?? (await this.connection.describe(name));
    if (this.connection.delayMs === undefined && !this.dialect.inProcess) await this.connection.query('select 1');
    if (!found) return undefined;
    const table = this.#tables.get(found.name) ?? found;
    this.#tables.set(name, table).set(table.name, table);
    return table;
  }

  /** Has a table that was changed described anew. */
  forget(table: SqlTable): void {
    for (const [name, known] of this.#tables) if (known === table) this.#tables.delete(name);
  }

  async table(name: string): Promise<SqlTable> {
    const table = await this.describe(name);
    if (table) return table;
    const hint = suggestName(name, await this.tableNames());
    throw new RowpipeError('NOT_FOUND', `there is no table "${name}"`, { source: this.driver.label, hint });
  }

  async view(table: Table, view: TableView, zones?: ZoneRules): Promise<SqlTable> {
    if (view.scope) this.#beDiscreet();
    return sqlView(this.dialect, table as SqlTable, view, zones);
  }

  /** A deferred constraint fails in the commit of the outermost session. */
  #beDiscreet(): void {
    this.connection.beDiscreet();
    if (this.options.outer) this.options.outer.#beDiscreet();
  }

  async #resolve(table: string | Table): Promise<SqlTable> {
    return typeof table === 'string' ? this.table(table) : (table as SqlTable);
  }

  tableNames(): Promise<string[]> {
    return this.connection.tableNames();
  }

  async referencesTo(name: string): ReturnType<Session['referencesTo']> {
    return this.connection.referencesTo(await this.table(name));
  }

  async find(
    target: string | Table,
    match: readonly string[],
    keys: readonly (readonly unknown[])[],
    options: FindOptions = {},
  ): Promise<Row[][]> {
    const table = await this.#resolve(target);
    const columnsOf = (names: readonly string[]): SqlColumn[] => names.map((one) => columnOf(table, one));
    const key = columnsOf(match);
    const columns = options.columns ? columnsOf([...new Set(options.columns)]) : table.columns;
    const orderBy = columnsOf(options.orderBy ?? []);
    const read = [...key, ...columns, ...orderBy];
    if (read.some(({ unreadable }) => unreadable)) await this.checkPrivileges(table, { select: read });
    const { at, cells } = this.#coercion.keys(key, keys);
    const found = keys.map((): Row[] => []);
    const select = async (indexes: number[]): Promise<void> => {
      const part = indexes.map((index) => cells[index]);
      const matches = await selectByKey(this, table, key, part, columns, orderBy);
      for (let one = 0; one < indexes.length; one++) found[at[indexes[one]]] = matches[one];
    };
    const guarded = this.dialect.errorsAbortTransaction && (this.#transaction.open || this.options.outer);
    // Only the server can tell that some values do not fit, such as a character that its encoding lacks.
    await bisect([...cells.keys()], {
      attempt: (indexes) => (guarded ? this.attempt(() => select(indexes)) : select(indexes)),
      isItemError: isRowError,
      reject: () => {},
    });
    return found;
  }

  async insert(target: string | Table, rows: readonly Row[], returning: readonly string[] = []): Promise<Row[]> {
    const table = await this.#resolve(target);
    const { columns, cells } = this.#coercion.rows(table, rows, []);
    const wanted = [...new Set(returning)].map((one) => columnOf(table, one));
    await this.#checkInRun(table, { insert: columns, select: wanted });
    const stored = await insertRows(this, table, columns, cells, wanted);
    return wanted.length > 0 ? stored : rows.map(() => ({}));
  }

  async update(target: string | Table, match: readonly string[], rows: readonly Row[]): Promise<number[]> {
    const table = await this.#resolve(target);
    const { columns, cells } = this.#coercion.rows(table, rows, match);
    const keyed = { table, key: columns.slice(0, match.length), values: columns.slice(match.length), rows: cells };
    const { changed, differing } = await compareRows(this, keyed);
    const indexes = [...rows.keys()].filter((at) => changed[at]);
    const updates = narrowed(keyed, indexes, differing);
    if (indexes.length > 0) await this.#checkInRun(table, { update: updates.values });
    await updateRows(this, updates);
    return indexes;
  }

  /** One statement, and so one round trip for each checkpoint. */
  async updateIf(name: string, expected: Record<string, string>, values: Record<string, string>): Promise<boolean> {
    const { dialect, connection } = this;
    const table = await this.table(name);
    const parameters: unknown[] = [];
    const equals = ([column, text]: [string, string]): string =>
      `${dialect.quote(column)} = ${dialect.bind(parameters, text, columnOf(table, column))}`;
    const set = Object.entries(values).map(equals).join(', ');
    const where = Object.entries(expected).map(equals).join(' and ');
    await this.begin();
    return (await connection.query(`update ${table.sql} set ${set} where ${where}`, parameters)).affected > 0;
  }

  async touch(target: Table, match: readonly string[], keys: readonly (readonly unknown[])[]): Promise<void> {
    const table = await this.#resolve(target);
    const key = match.map((one) => columnOf(table, one));
    await updateRows(this, { table, key, values: [], rows: this.#coercion.keys(key, keys).cells });
  }

  async remove(
    target: string | Table,
    match: readonly string[],
    keys: readonly (readonly unknown[])[],
  ): Promise<number> {
    const table = await this.#resolve(target);
    const key = match.map((one) => columnOf(table, one));
    if (keys.length > 0) await this.#checkInRun(table, { select: key, delete: true });
    return removeByKey(this, table, key, this.#coercion.keys(key, keys).cells);
  }

  /** Outside a run, sessions are too short for the check to be worth its round trip. */
  async #checkInRun(...what: Parameters<PrivilegeCheck>): Promise<void> {
    if (this.options.notice) await this.checkPrivileges(...what);
  }

  /** Sets a savepoint, and gives the means to end it, for work that spans several calls. */
  async savepoint(): Promise<Savepoint> {
    await this.begin();
    return this.#savepoints.set();
  }

  async attempt<T>(work: () => Promise<T>): Promise<T> {
    const savepoint = await this.savepoint();
    let result: T;
    try {
      result = await work();
    } catch (error) {
      await savepoint.undo(error);
      throw error;
    }
    savepoint.keep();
    return result;
  }

  async lock(name: string): Promise<void> {
    await this.begin();
    await this.connection.lock(name);
  }

  async query(sql: string, parameters: readonly unknown[] = []): Promise<Row[]> {
    await this.begin();
    const { columns, rows } = await this.connection.query(sql, parameters.map(this.dialect.parameter));
    return rowDecoder(this.dialect, columns)(rows);
  }

  /** Has a temporary table dropped when the session ends. */
  addTemporary(name: string): void {
    this.#temporary.push(name);
  }

  /** Has a statement that the rest of the run builds on repeated after each rollback, until a commit keeps it. */
  untilCommitted(sql: string): void {
    this.#untilCommitted.push(sql);
  }

  /** Has work that no rollback undoes, such as a table made on MySQL, undone at the end unless a commit came. */
  unlessCommitted(undo: () => Promise<unknown>): void {
    this.#unlessCommitted.push(undo);
  }

  async commit(): Promise<void> {
    await this.ids.beforeCommit();
    const undos = this.#unlessCommitted;
    this.#savepoints.forget();
    try {
      await this.#transaction.commit();
    } catch (error) {
      if (error instanceof RowpipeError && error.code === 'COMMIT_UNKNOWN') this.#unlessCommitted = [];
      throw this.connection.shown(error);
    }
    this.#untilCommitted = [];
    if (this.options.dryRun) return;
    this.#unlessCommitted = [];
    for (const undo of undos) this.options.outer?.unlessCommitted(undo);
  }

  async rollback(): Promise<void> {
    this.#savepoints.forget();
    await this.#transaction.rollback();
    for (const sql of this.#untilCommitted) await this.query(sql);
  }

  async close(): Promise<void> {
    let discard = this.connection.seal() && !this.driver.shared;
    try {
      let undone = false;
      const undoing = this.#transaction.end(discard).then(async () => {
        if (!discard) for (const name of this.#temporary) await this.bare.query(this.dialect.dropTemporary(name));
        undone = true;
      });
      // A server that has fallen silent would be waited for until TCP gives up. Discarding rolls back too.
      await (this.driver.shared ? undoing : windDown(undoing, ROLLBACK_GRACE_MS));
      discard ||= !undone;
    } catch (error) {
      // A connection that is lost takes its transaction and temporary tables with it.
      discard = true;
      if (this.driver.shared && !(error instanceof RowpipeError && error.code === 'CONNECTION_FAILED')) throw error;
    } finally {
      await this.bare.release(discard);
    }
    for (const work of [...this.#unlessCommitted.splice(0), ...this.#afterwards.splice(0)]) {
      if (this.options.outer) this.options.outer.#afterwards.push(work);
      else await work();
    }
  }
}
