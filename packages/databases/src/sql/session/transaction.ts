import { RowpipeError } from '@rowpipe/core';
import type { Connection, Driver } from '../connection.ts';
import { type Turns, turnsOf } from './turns.ts';

let savepoints = 0;

export const newSavepoint = (): string => `rowpipe_${++savepoints}`;

/**
 * A session's transaction, begun at its first write. Inside a transaction of the user's, and in a dry run,
 * a savepoint stands in for it: "commit" keeps the work for whoever ends the real one.
 */
export class Transaction {
  readonly #connection: Connection;
  readonly #turns: Turns | undefined;
  readonly #dryRun: boolean;
  readonly #forUser: boolean;
  readonly #signal: AbortSignal | undefined;
  /** What is open, outermost first: the real transaction (as `undefined`) and savepoints. */
  readonly #levels: (string | undefined)[] = [];
  #endTurn: (() => void) | undefined;
  /** In a dry run: throws what the real commit would. */
  #checkDeferred: (() => void) | undefined;

  constructor(
    driver: Driver,
    connection: Connection,
    { dryRun = false, signal, forUser = false }: { dryRun?: boolean; signal?: AbortSignal; forUser?: boolean },
  ) {
    this.#connection = connection;
    this.#turns = driver.shared ? turnsOf(driver.identity as object) : undefined;
    this.#dryRun = dryRun;
    this.#signal = signal;
    this.#forUser = forUser;
  }

  get open(): boolean {
    return this.#levels.length > 0;
  }

  async begin(): Promise<void> {
    this.#turns?.touch();
    // A dry run has an outer level, which its commits never reach.
    while (this.#levels.length < (this.#dryRun ? 2 : 1)) {
      this.#endTurn ??= await this.#turns?.take(this.#signal);
      await this.#turns?.readers.drain();
      const nested = this.open || (this.#turns !== undefined && (await this.#connection.inTransaction()));
      const savepoint = nested ? newSavepoint() : undefined;
      await (savepoint
        ? this.#connection.query(`savepoint ${savepoint}`)
        : this.#connection.begin(this.#signal, this.#forUser));
      this.#levels.push(savepoint);
      if (this.#dryRun && !savepoint) this.#checkDeferred = this.#connection.watchDeferred?.();
    }
  }

  async commit(): Promise<void> {
    if (this.#levels.length < (this.#dryRun ? 2 : 1)) return;
    this.#checkDeferred?.();
    const savepoint = this.#levels.at(-1);
    try {
      await (savepoint ? this.#connection.query(`release savepoint ${savepoint}`) : this.#connection.commit());
    } catch (cause) {
      if (savepoint || !(cause instanceof RowpipeError) || cause.code !== 'CONNECTION_FAILED') throw cause;
      const hint = 'Look at the target before running again: it holds all of that transaction, or none.';
      throw new RowpipeError('COMMIT_UNKNOWN', 'the connection was lost during the commit', { hint, cause });
    }
    this.#pop();
  }

  async rollback(): Promise<void> {
    if (this.#levels.length >= (this.#dryRun ? 2 : 1)) await this.#undo();
  }

  /** Undoes all that is open. With `discarded`, the connection is gone and the server does that. */
  async end(discarded: boolean): Promise<void> {
    try {
      this.#levels.length = Math.min(this.#levels.length, 1);
      if (this.open && !discarded) await this.#undo();
    } finally {
      this.#levels.length = 0;
      this.#pop();
    }
  }

  async #undo(): Promise<void> {
    const savepoint = this.#levels.at(-1);
    if (savepoint) await undoSavepoint(this.#connection, savepoint);
    else await this.#connection.rollback();
    this.#pop();
  }

  #pop(): void {
    this.#levels.pop();
    if (this.open) return;
    this.#endTurn?.();
    this.#endTurn = undefined;
  }
}

async function undoSavepoint(connection: Connection, savepoint: string): Promise<void> {
  await connection.query(`rollback to savepoint ${savepoint}`);
  await connection.query(`release savepoint ${savepoint}`);
}
