import { messageOf, type Notice, noticeOf, RowpipeError, redact } from '@rowpipe/core';
import { statusAfter } from '../project/index.ts';
import { type HistoryStore, rejectsPlace } from './history-store.ts';
import { PartRecorder, type PartStart } from './part-recorder.ts';
import { processMark } from './process-mark.ts';
import type { StoredPart, StoredRun } from './recorded-run.ts';

const WRITE_EVERY_MS = 2000;
const LISTEN_EVERY_MS = 250;

export type RunStart = Pick<StoredRun, 'kind' | 'name' | 'dryRun' | 'retryOf' | 'scope'>;

/** Repeats work that nobody waits for, never twice at once. A failure is left to the next time. */
function every(ms: number, work: () => Promise<unknown>): () => Promise<unknown> {
  let busy: Promise<unknown> | undefined;
  const free = (): void => {
    busy = undefined;
  };
  const timer = setInterval(() => {
    busy ??= work().then(free, free);
  }, ms).unref();
  return async () => {
    clearInterval(timer);
    await busy;
  };
}

function endOf(error: unknown): Pick<StoredRun, 'status' | 'error'> {
  const { code, facts } = error instanceof RowpipeError ? error : {};
  return { status: statusAfter(code), error: { code, message: redact(messageOf(error)), ...(facts && { facts }) } };
}

/**
 * A live run in the history. It is written in the background, so the history may be the very SQLite file whose
 * one connection the run is holding; but begin and finish it outside any transaction.
 */
export class Recording {
  readonly id: number;
  /** Aborts when somebody cancels the run through the history. */
  readonly signal: AbortSignal;
  readonly #store: HistoryStore;
  readonly #run: StoredRun;
  readonly #started = performance.now();
  readonly #parts: PartRecorder[] = [];
  readonly #stops: (() => Promise<unknown>)[];

  static async begin(store: HistoryStore, { scope, ...start }: RunStart): Promise<Recording> {
    const now = new Date();
    const live = { status: 'running', process: processMark(), seenAt: now.getTime(), parts: [] } as const;
    const run = { ...start, ...(scope && { scope }), startedAt: now.toISOString(), durationMs: 0, ...live };
    return new Recording(store, await store.add(run));
  }

  private constructor(store: HistoryStore, run: StoredRun) {
    const cancel = new AbortController();
    this.id = run.id;
    this.signal = cancel.signal;
    this.#store = store;
    this.#run = run;
    store.forgetCancel(run.id);
    this.#stops = [
      every(WRITE_EVERY_MS, () => this.#write({})),
      every(LISTEN_EVERY_MS, async () => (await store.isCancelled(run.id)) && cancel.abort()),
    ];
  }

  /** Adds the next importer or exporter. */
  part(start: PartStart): PartRecorder {
    const part = new PartRecorder(start, rejectsPlace(this.id, this.#parts.length));
    this.#parts.push(part);
    return part;
  }

  async #write(end: Partial<StoredRun>): Promise<void> {
    const parts = await this.#store.withSession(async (session) => {
      const written: StoredPart[] = [];
      for (const part of this.#parts) written.push(await part.write(session));
      const durationMs = Math.round(performance.now() - this.#started);
      await this.#store.update(session, { ...this.#run, seenAt: Date.now(), durationMs, parts: written, ...end });
      return written;
    });
    for (const [at, part] of parts.entries()) this.#parts[at].stored(part);
  }

  /** Stores the outcome. It does not throw, since the run's own outcome matters more; it gives a notice instead. */
  async finish(failure?: { readonly error: unknown }): Promise<Notice[]> {
    try {
      await Promise.all(this.#stops.map((stop) => stop()));
      await this.#write(failure ? endOf(failure.error) : { status: 'completed' });
      this.#store.forgetCancel(this.id);
      return [];
    } catch (error) {
      const message = `the history could not store the end of this run: ${messageOf(error)}`;
      return [noticeOf('HISTORY_NOT_WRITTEN', message, { runId: this.id })];
    } finally {
      await Promise.allSettled(this.#parts.map((part) => part.close()));
    }
  }
}
