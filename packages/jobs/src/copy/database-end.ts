import { existsSync, rmSync, statSync } from 'node:fs';
import { matchName, type Reader, RowpipeError, type Saver, suggestName } from '@rowpipe/core';
import { connect } from '@rowpipe/databases/connect';
import { type Database, type Scope, type Store, storeOf, type Table, unscoped } from '@rowpipe/databases/contracts';
import { tableReader } from '@rowpipe/readers/database';
import { tableSaver, tableSaverOptionNames } from '@rowpipe/savers/database';
import type { FormatOptions } from '../formats/index.ts';
import type { DatabaseAddress } from './database-address.ts';

/** A database at one end of a copy, or at both. */
export class DatabaseEnd {
  readonly url: string;
  #database: Database;
  /** Its table need not have the scope's columns. */
  #mayBeWhole = false;
  #anyOrder = false;
  readonly #store: Store;
  /** The file that opening made. */
  readonly #newFile: string | undefined;
  #closed: Promise<void> | undefined;

  static async open({ url, file }: DatabaseAddress, role: 'source' | 'target'): Promise<DatabaseEnd> {
    const isNew = file !== undefined && !existsSync(file);
    if (isNew && role === 'source') throw new RowpipeError('NOT_FOUND', 'there is no such file', { source: file });
    return new DatabaseEnd(url, await connect(url), isNew ? file : undefined);
  }

  private constructor(url: string, database: Database, newFile: string | undefined) {
    this.url = url;
    this.#database = database;
    this.#store = storeOf(database, 'copy');
    this.#newFile = newFile;
  }

  /** The same end as seen from a snapshot or a transaction. Closing that one does nothing. */
  through(database: Database, { anyOrder = false } = {}): DatabaseEnd {
    const lent = new DatabaseEnd(this.url, database, undefined);
    lent.#closed = Promise.resolve();
    lent.#anyOrder = anyOrder;
    return lent;
  }

  get database(): Database {
    return this.#database;
  }

  /** Confines all that is read and written from now on. With `mayBeWhole`, a table without the scope's columns is read whole. */
  confine(scope: Scope, mayBeWhole: boolean): void {
    this.#database = this.#database.scoped(scope);
    this.#mayBeWhole = mayBeWhole;
  }

  async #toRead(table: string | undefined): Promise<Database> {
    if (!this.#mayBeWhole || table === undefined) return this.#database;
    const { scope } = await storeOf(this.#database, 'copy').withSession((session) => session.table(table));
    return Object.keys(scope?.values ?? {}).length > 0 ? this.#database : unscoped(this.#database);
  }

  /** For messages, as a format's name is. */
  get kind(): string {
    return this.#database.engine;
  }

  get label(): string {
    return this.#store.label;
  }

  get queryNeedsTable(): boolean {
    return !this.#store.capabilities.runsSql;
  }

  get readerOptions(): readonly string[] {
    return ['columns'];
  }

  get saverOptions(): readonly string[] {
    return tableSaverOptionNames(this.#database);
  }

  tableNames(): Promise<string[]> {
    return this.#store.withSession((session) => session.tableNames());
  }

  /** Nothing if there is no such table. */
  async describe(table: string | undefined): Promise<Table | undefined> {
    return table === undefined
      ? undefined
      : storeOf(this.#database, 'copy').withSession((session) => session.describe(table));
  }

  /** The table to read: the one that was named, or the one that a file is named after, or else the only one. */
  async sourceTable(named: string | undefined, fileName?: string): Promise<string> {
    if (named !== undefined) return named;
    const tables = await this.tableNames();
    const found = tables.length === 1 ? tables[0] : fileName !== undefined && matchName(fileName, tables);
    if (found) return found;
    const details = { source: this.label, hint: `Set options.table. ${suggestName(fileName ?? '', tables)}` };
    if (fileName === undefined) throw new RowpipeError('INVALID_OPTION', 'no table is named', details);
    throw new RowpipeError('NOT_FOUND', `there is no table "${fileName}"`, details);
  }

  async reader(table: string | undefined, query: string | undefined, options: FormatOptions): Promise<Reader> {
    const columns = options.columns as readonly string[] | undefined;
    return tableReader(await this.#toRead(table), table as string, {
      columns,
      queryText: query,
      anyOrder: this.#anyOrder,
    });
  }

  async saver(table: string, options: FormatOptions): Promise<Saver> {
    return tableSaver(this.#database, table, options);
  }

  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  /** A new file in which nothing was committed, as after a failure or a dry run, is not left behind. */
  async #close(): Promise<void> {
    const file = this.#newFile;
    const tables = file === undefined ? undefined : await this.tableNames().catch(() => undefined);
    await unscoped(this.#database).close();
    if (file === undefined || (tables?.length ?? statSync(file, { throwIfNoEntry: false })?.size)) return;
    for (const suffix of ['', '-journal', '-wal', '-shm']) rmSync(file + suffix, { force: true });
  }
}
