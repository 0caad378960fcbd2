import { RowpipeError } from '@rowpipe/core';
import type { ClientSession } from 'mongodb';
import type { Link, Runner } from '../connection/link.ts';
import { hasLabel, isDisconnection, mongoError, unknownOutcome } from '../connection/mongo-error.ts';
import { Locks } from './locks.ts';

/** A driver session whose operations take turns, as the driver requires. Its own transaction starts on first use. */
export class Transaction {
  readonly locks: Locks;
  /** The user's, which rowpipe neither starts nor ends. */
  readonly foreign: boolean;
  readonly #link: Link;
  readonly #session: ClientSession;
  #last: Promise<unknown> = Promise.resolve();
  #ended = false;
  #spoiled: RowpipeError | undefined;

  constructor(link: Link, users?: ClientSession) {
    this.#link = link;
    this.foreign = users !== undefined;
    this.#session = users ?? link.db.client.startSession();
    this.locks = new Locks(link);
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#last.then(work);
    this.#last = result.catch(() => {});
    return result;
  }

  readonly run: Runner = (operation) =>
    this.#inTurn(() => {
      if (this.#spoiled) throw this.#spoiled;
      const active = this.#session.inTransaction();
      if (this.#ended || (this.foreign && !active)) {
        throw new RowpipeError('INVALID_OPTION', 'the transaction of this database has ended', {
          hint: 'Wait for every run before the transaction ends.',
        });
      }
      if (!active) this.#session.startTransaction({ readPreference: 'primary' });
      return operation(this.#session);
    });

  /** Keeps it from committing, after a part of it that had to be undone could not be. */
  spoil(cause: unknown): void {
    this.#spoiled ??= mongoError(cause, this.#link.label);
  }

  commit(): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#spoiled) throw this.#spoiled;
      try {
        if (this.#session.inTransaction()) await this.#session.commitTransaction();
      } catch (error) {
        const unknown = hasLabel(error, 'UnknownTransactionCommitResult') || isDisconnection(error);
        throw (unknown ? unknownOutcome : mongoError)(error, this.#link.label);
      }
    });
  }

  rollback(): Promise<void> {
    return this.#inTurn(async () => {
      this.#spoiled = undefined;
      if (this.#session.inTransaction()) await this.#session.abortTransaction();
    });
  }

  /** Undoes what is not committed. */
  async end(): Promise<void> {
    this.#ended = true;
    await this.#inTurn(() => this.#session.endSession());
    await this.locks.close();
  }
}

/** The error for a transaction on a server that has none. */
export function noTransactions({ label }: Link, wanted: string): RowpipeError {
  return new RowpipeError('INVALID_OPTION', `${wanted} needs a replica set, and this is a standalone MongoDB server`, {
    source: label,
    hint: 'Do without the transaction, or start the server with --replSet; one node is enough.',
  });
}
