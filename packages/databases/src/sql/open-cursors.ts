import { type Column, invalidOption, type RowpipeError, Spool } from '@rowpipe/core';
import type { Page } from './connection.ts';

/** A source is read outside the run's transaction, so what it changed would outlast a dry or failed run. */
export const notAQuery = (): RowpipeError => invalidOption('sqlReader', 'the SQL must be a query that changes nothing');

/**
 * The cursors that occupy a connection. When it is needed for something else, as when a run reads and writes
 * one SQLite file, their remaining rows move to a temporary file and their readers go on from there.
 */
export class OpenCursors {
  readonly #drains = new Set<() => Promise<void>>();

  get any(): boolean {
    return this.#drains.size > 0;
  }

  async drain(): Promise<void> {
    for (const drain of this.#drains) await drain();
  }

  async *watch(pages: AsyncGenerator<Page>): AsyncGenerator<Page> {
    const spool = new Spool<Page['rows']>();
    let columns: readonly Column[] | undefined;
    let failure: { error: unknown } | undefined;
    let draining: Promise<void> | undefined;
    const moveToSpool = async (): Promise<void> => {
      try {
        for await (const page of pages) {
          columns = page.columns;
          await spool.add(page.rows);
        }
      } catch (error) {
        failure = { error };
      }
      this.#drains.delete(drain);
    };
    const drain = (): Promise<void> => (draining ??= moveToSpool());

    this.#drains.add(drain);
    try {
      while (!draining) {
        const { done, value } = await pages.next();
        if (done) return;
        yield value;
      }
      await draining;
      for await (const rows of spool.items()) yield { columns: columns ?? [], rows };
      if (failure) throw failure.error;
    } finally {
      await pages.return(undefined);
      await draining;
      this.#drains.delete(drain);
      await spool.close();
    }
  }
}
