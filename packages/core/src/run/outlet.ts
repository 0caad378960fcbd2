import type { Batch } from '../contracts/batch.ts';
import type { Ending, Saved, Sink } from '../contracts/saver.ts';
import { RowpipeError, toRowpipeError } from '../errors/rowpipe-error.ts';

/** How many rows a result accounts for. */
function rowsIn({ inserted = 0, updated = 0, unchanged = 0, skipped, rejects }: Saved): number {
  return inserted + updated + unchanged + (skipped?.length ?? 0) + (rejects?.length ?? 0);
}

/** Two results as one. */
export function addSaved(a: Saved, b: Saved): Saved {
  const sum = (name: 'inserted' | 'updated' | 'unchanged' | 'deleted'): number => (a[name] ?? 0) + (b[name] ?? 0);
  const joined = <T>(first: readonly T[] = [], second: readonly T[] = []): readonly T[] =>
    second.length > 0 ? first.concat(second) : first;
  return {
    inserted: sum('inserted'),
    updated: sum('updated'),
    unchanged: sum('unchanged'),
    deleted: sum('deleted'),
    skipped: joined(a.skipped, b.skipped),
    rejects: joined(a.rejects, b.rejects),
    changes: joined(a.changes, b.changes),
  };
}

/** No part of the public contract. */
export interface ChunkedSink {
  /** The default for the run's option, where the sink has chosen the transaction mode. */
  readonly chunkSize?: number;
}

/** Where several runs share a source, as a queue's chunks do, only one at the end may delete what the source lacks. */
export interface SharedDeletion {
  /** This run does not finish its sink. If that deletes, this hears of the rows that must stay. */
  readonly deferDeletion?: {
    seen(rows: readonly unknown[]): void;
    spared(rows: readonly unknown[]): void;
  };
  /** This run deletes for the others: how they ended, and the rows that they spared. */
  readonly earlierRuns?: { readonly ending: Ending; spared(): AsyncIterable<readonly unknown[]> };
}

/** A sink held to its contract: fills in its optional parts, wraps its errors and checks its accounts. */
export class Outlet<T = unknown> {
  readonly sink: Sink<T> & ChunkedSink;
  /** Rows that the sink has been given and has not accounted for. */
  outstanding = 0;
  readonly #shared: SharedDeletion;
  #ended = false;

  constructor(sink: Sink<T>, shared: SharedDeletion = {}) {
    this.sink = sink;
    this.#shared = shared;
  }

  async #call<R>(method: () => R | Promise<R>): Promise<R> {
    try {
      if (this.#ended) throw new RowpipeError('CANCELLED', 'the run has ended');
      return await method();
    } catch (error) {
      throw toRowpipeError(error, 'WRITE_FAILED');
    }
  }

  async save(batch: Batch<T>): Promise<Saved> {
    if (batch.rows.length === 0) return {};
    this.outstanding += batch.rows.length;
    if (this.sink.spare) this.#shared.deferDeletion?.seen(batch.rows);
    const result = await this.#call(() => this.sink.save(batch));
    const saved = result && typeof result === 'object' ? result : { inserted: batch.rows.length };
    this.outstanding -= rowsIn(saved);
    return saved;
  }

  async flush(last: boolean): Promise<Saved> {
    const saved = (await this.#call(() => this.sink.flush?.(last))) ?? {};
    this.outstanding -= rowsIn(saved);
    return saved;
  }

  async finish(complete: boolean): Promise<Saved> {
    if (this.outstanding !== 0) {
      const fault = this.outstanding > 0 ? 'did not account for' : 'counted too many:';
      throw new RowpipeError('WRITE_FAILED', `the saver ${fault} ${Math.abs(this.outstanding)} rows`, {
        hint: 'Its save and flush must report each row once, or return nothing.',
      });
    }
    const { deferDeletion, earlierRuns } = this.#shared;
    if (deferDeletion) return {};
    for await (const rows of earlierRuns?.spared() ?? []) await this.spare(rows);
    return (await this.#call(() => this.sink.finish?.(earlierRuns?.ending ?? { complete }))) ?? {};
  }

  async spare(rows: readonly unknown[]): Promise<void> {
    const { deferDeletion } = this.#shared;
    if (deferDeletion && this.sink.spare) deferDeletion.spared(rows);
    else if (rows.length > 0) await this.#call(() => this.sink.spare?.(rows as Partial<T>[]));
  }

  async rolledBack(): Promise<void> {
    this.outstanding = 0;
    await this.#call(() => this.sink.rolledBack?.());
  }

  async commit(): Promise<void> {
    await this.#call(() => this.sink.commit?.());
    this.#ended = true;
  }

  /** Does nothing after `commit`, or a second time. */
  async abort(): Promise<void> {
    if (this.#ended) return;
    this.#ended = true;
    await this.sink.abort?.();
  }
}
