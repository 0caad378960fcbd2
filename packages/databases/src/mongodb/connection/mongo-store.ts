import { invalidOption, type RunContext } from '@rowpipe/core';
import {
  type Database,
  DOCUMENT_CAPABILITIES,
  type Scope,
  type Session,
  STORE,
  type Store,
  scopedDatabase,
} from '../../contracts/index.ts';
import { dropCollection } from '../session/lease.ts';
import { MongoSession, refuseSql } from '../session/mongo-session.ts';
import { noTransactions, Transaction } from '../session/transaction.ts';
import { Workspace } from '../session/workspace.ts';
import { type Link, outsideTransaction, type Runner } from './link.ts';

/** A MongoDB database, by itself or as seen from a transaction that several runs share. */
export class MongoStore implements Store {
  readonly model = 'documents';
  readonly capabilities = DOCUMENT_CAPABILITIES;
  declare readonly scope?: Scope;
  readonly label: string;
  readonly link: Link;
  /** Runs a reader's operations: in the shared transaction, if there is one. */
  readonly run: Runner;
  readonly #shared: Transaction | undefined;
  readonly sessionKey = {};
  readonly #dryRunKey = {};

  constructor(link: Link, shared?: Transaction) {
    this.label = link.label;
    this.link = link;
    this.run = shared?.run ?? outsideTransaction;
    this.#shared = shared;
  }

  session(context: RunContext): Promise<MongoSession> {
    // The rejects saver of a dry run does write, so the two cannot share a session.
    const key = context.dryRun ? this.#dryRunKey : this.sessionKey;
    return context.resource(key, () => new MongoSession(new Workspace(this.link, context, this.#shared)));
  }

  async withSession<T>(work: (session: Session) => Promise<T>): Promise<T> {
    const context = { dryRun: false, transaction: this.link.hasTransactions ? 'run' : 'none' } as const;
    const session = new MongoSession(new Workspace(this.link, context, this.#shared));
    try {
      const result = await (session.transactional ? work(session) : session.attempt(() => work(session)));
      await session.commit();
      return result;
    } finally {
      await session.close().catch(() => {});
    }
  }

  dropTable(name: string): Promise<void> {
    return dropCollection(this.link.db.collection(name));
  }

  /** The `Database` that users get. */
  database(close: () => Promise<void> = async () => {}): Database {
    const database: Database = {
      engine: 'mongodb',
      query: () => Promise.reject(refuseSql()),
      transaction: (work) => this.#transaction(work),
      scoped: (scope) => scopedDatabase(database, scope),
      close,
    };
    return Object.defineProperty(database, STORE, { value: this });
  }

  async #transaction<T>(work: (database: Database) => Promise<T>): Promise<T> {
    if (!this.link.hasTransactions) throw noTransactions(this.link, 'a transaction');
    if (this.#shared) {
      throw invalidOption(
        'transaction',
        'MongoDB cannot nest transactions',
        'Use the database that is in one already.',
      );
    }
    const transaction = new Transaction(this.link);
    try {
      const result = await work(new MongoStore(this.link, transaction).database());
      await transaction.commit();
      return result;
    } finally {
      // What is left to fail here are locks, which expire; the outcome of the work matters more.
      await transaction.end().catch(() => {});
    }
  }
}
