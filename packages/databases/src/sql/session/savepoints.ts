import { RowpipeError } from '@rowpipe/core';
import { RowError } from '../../contracts/index.ts';
import type { SqlDialect } from '../dialect.ts';
import type { GuardedConnection } from './guarded-connection.ts';
import { newSavepoint } from './transaction.ts';

export interface Savepoint {
  keep(): void;
  /** `cause` is thrown again if the transaction itself has ended. */
  undo(cause: unknown): Promise<void>;
}

/** A session's nested savepoints. One that has served is released only with the next, which saves a round trip. */
export class Savepoints {
  readonly #connection: GuardedConnection;
  readonly #dialect: SqlDialect;
  readonly #prefix = newSavepoint();
  #depth = 0;
  /** A savepoint that has served is still set at this depth. */
  #spent = false;
  /** Others may use the connection unseen. */
  readonly #shared: boolean;
  /** The count of calls at the last rollback. Until the next call, its savepoint is as good as new. */
  #undoneAt = -1;

  constructor(connection: GuardedConnection, dialect: SqlDialect, shared: boolean) {
    this.#connection = connection;
    this.#dialect = dialect;
    this.#shared = shared;
  }

  async set(): Promise<Savepoint> {
    const depth = this.#depth;
    const name = `${this.#prefix}_${depth}`;
    const asNew = this.#spent && !this.#shared && this.#undoneAt === this.#connection.calls;
    const statements = asNew ? [] : this.#spent ? this.#dialect.renewSavepoint(name) : [`savepoint ${name}`];
    for (const sql of statements) await (this.#connection.defer ?? this.#connection.query)(sql);
    this.#spent = false;
    this.#depth++;
    const keep = (): void => {
      this.#depth = depth;
      this.#spent = true;
      this.#undoneAt = -1;
    };
    const undo = async (cause: unknown): Promise<void> => {
      try {
        await this.#connection.query(`rollback to savepoint ${name}`);
        keep();
        this.#undoneAt = this.#connection.calls;
      } catch (error) {
        if (!(cause instanceof RowError && error instanceof RowpipeError)) throw cause;
        throw new RowpipeError(error.code, `${cause.message}, and the transaction has ended (${error.message})`, {
          cause,
        });
      }
    };
    return { keep, undo };
  }

  /** The transaction has ended, and its savepoints with it. */
  forget(): void {
    this.#depth = 0;
    this.#spent = false;
  }
}
