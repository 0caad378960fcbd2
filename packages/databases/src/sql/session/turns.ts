import { RowpipeError } from '@rowpipe/core';
import { OpenCursors } from '../open-cursors.ts';

const IDLE_LIMIT_MS = 30_000;

/** Lets the transactions on one connection take turns. */
export class Turns {
  /** Readers that query again and again, and so would see a transaction's writes. They finish before it begins. */
  readonly readers = new OpenCursors();
  #taken = false;
  #activeAt = 0;
  readonly #waiting = new Set<() => void>();

  /** Shows that the holder is at work. One that is not may be waiting for the next in line, for ever. */
  touch(): void {
    this.#activeAt = Date.now();
  }

  /** Waits for a turn, and gives the function that ends it. */
  async take(signal?: AbortSignal): Promise<() => void> {
    if (this.#taken) await this.#wait(signal);
    this.#taken = true;
    this.touch();
    return () => {
      const [next] = this.#waiting;
      if (next) next();
      else this.#taken = false;
    };
  }

  #wait(signal: AbortSignal | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const leave = (error?: unknown): void => {
        clearInterval(watch);
        signal?.removeEventListener('abort', abort);
        this.#waiting.delete(leave);
        if (error) reject(error);
        else resolve();
      };
      const abort = (): void => leave(signal?.reason);
      const watch = setInterval(() => {
        if (Date.now() - this.#activeAt < IDLE_LIMIT_MS) return;
        const hint = 'Inside db.transaction(), use the database that it passes; and start no run from inside another.';
        leave(
          new RowpipeError('DATABASE_ERROR', 'another transaction holds the only connection, and is idle', { hint }),
        );
      }, IDLE_LIMIT_MS);
      signal?.addEventListener('abort', abort, { once: true });
      this.#waiting.add(leave);
    });
  }
}

const turns = new WeakMap<object, Turns>();

export function turnsOf(identity: object): Turns {
  const found = turns.get(identity) ?? new Turns();
  turns.set(identity, found);
  return found;
}
