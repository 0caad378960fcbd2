import type { Writable } from 'node:stream';
import {
  asSaver,
  type Batch,
  checkArgument,
  type FieldFormats,
  invalidOption,
  isTarget,
  Outlet,
  type SaveContext,
  type Saved,
  type Saver,
  type Sink,
} from '@rowpipe/core';

export type Target<T> = Saver<T> | Writable;

export function saverOf<T>(owner: string, name: string, target: Target<T>): Saver<T> {
  checkArgument(owner, name, target, isTarget);
  return asSaver(target);
}

/** A run into savers that all only validate is a dry run. */
export const dryRunOf = <T>(savers: readonly Saver<T>[]): Saver['dryRun'] =>
  savers.length > 0 && savers.every(({ dryRun }) => dryRun === 'always') ? 'always' : 'supported';

export function sumOf(results: readonly Saved[]): Saved {
  const total = (name: 'inserted' | 'updated' | 'unchanged' | 'deleted'): number =>
    results.reduce((sum, result) => sum + (result[name] ?? 0), 0);
  return {
    inserted: total('inserted'),
    updated: total('updated'),
    unchanged: total('unchanged'),
    deleted: total('deleted'),
    skipped: results.flatMap(({ skipped = [] }) => skipped),
    rejects: results.flatMap(({ rejects = [] }) => rejects),
    changes: results.flatMap(({ changes = [] }) => changes),
  };
}

/** The formats of several savers as one. A field that they read differently is left out, to be inferred again. */
function agreedFormats(given: FieldFormats | undefined, all: readonly (FieldFormats | undefined)[]): FieldFormats {
  const entries = all.flatMap((formats) => Object.entries(formats ?? {}));
  const disputed = (field: string, format: string): boolean =>
    entries.some(([name, other]) => name === field && other.format !== format);
  return { ...given, ...Object.fromEntries(entries.filter(([field, { format }]) => !disputed(field, format))) };
}

/** The savers inside a saver. They may share a database session, so only one is at work at any time. */
export class Branches<T> {
  readonly outlets: Outlet<T>[] = [];
  readonly #owner: string;
  readonly #context: SaveContext;
  readonly #onResult: (outlet: Outlet<T>, saved: Saved) => void;
  #busy: Outlet<T> | undefined;
  #aborted = false;

  constructor(owner: string, context: SaveContext, onResult: (outlet: Outlet<T>, saved: Saved) => void) {
    this.#owner = owner;
    this.#context = context;
    this.#onResult = onResult;
  }

  /** If one fails to open, all are aborted. */
  async open(saver: Saver<T>, rejectsLeft: () => number): Promise<Outlet<T>> {
    const context = this.#context;
    try {
      if (saver.dryRun === 'always' && !context.dryRun) {
        throw invalidOption(
          this.#owner,
          'a saver that only validates cannot stand beside others',
          'Set dryRun on the run.',
        );
      }
      await this.rest();
      const sink = context.dryRun && !saver.dryRun ? { save: () => {} } : await saver.open({ ...context, rejectsLeft });
      const outlet = new Outlet<T>(sink);
      this.outlets.push(outlet);
      if (this.#aborted) await outlet.abort();
      const undoable = this.outlets.filter((one) => one.sink.undo === 'transaction').length;
      if (context.transaction === 'chunk' && undoable > 0 && undoable < this.outlets.length && !context.dryRun) {
        throw invalidOption(this.#owner, "transaction: 'chunk' cannot take a chunk back from all of these savers");
      }
      return outlet;
    } catch (error) {
      await this.abort().catch(() => {});
      throw error;
    }
  }

  async save(outlet: Outlet<T>, batch: Batch<T>): Promise<void> {
    if (this.#busy !== outlet) await this.rest();
    this.#busy = outlet;
    this.#onResult(outlet, await outlet.save(batch));
  }

  /** Flushes the saver, so that the next one finds their shared session idle. */
  async rest(): Promise<void> {
    const busy = this.#busy;
    this.#busy = undefined;
    if (busy) this.#onResult(busy, await busy.flush(false));
  }

  async flush(last: boolean, outlets: readonly Outlet<T>[] = this.outlets): Promise<void> {
    await this.rest();
    if (last) for (const outlet of outlets) this.#onResult(outlet, await outlet.flush(true));
  }

  /** What undoes the rows of them all. */
  get undo(): Sink['undo'] {
    const kinds = new Set(this.outlets.map(({ sink }) => sink.undo ?? 'never'));
    if (kinds.size < 2) return [...kinds][0] ?? 'transaction';
    return kinds.has('never') || (this.transaction ?? this.#context.transaction ?? 'run') !== 'run' ? 'never' : 'abort';
  }

  /** One saver's lack of transactions must not take them from another. */
  get transaction(): Sink['transaction'] {
    const modes = new Set(this.outlets.map(({ sink }) => sink.transaction));
    return modes.has('run') ? 'run' : modes.size === 1 ? [...modes][0] : undefined;
  }

  /** The parts of a sink that every branch gets alike. */
  sink(): Pick<Sink<T>, 'commit' | 'abort' | 'spare' | 'rolledBack' | 'fieldFormats'> {
    const each = async (call: (outlet: Outlet<T>) => Promise<void>): Promise<void> => {
      for (const outlet of this.outlets) await call(outlet);
    };
    const spare = (rows: readonly unknown[]): Promise<void> => each((outlet) => outlet.spare(rows));
    return {
      commit: () => each((outlet) => outlet.commit()),
      abort: () => this.abort(),
      fieldFormats: () =>
        agreedFormats(
          this.#context.fieldFormats,
          this.outlets.map(({ sink }) => sink.fieldFormats?.()),
        ),
      spare: this.outlets.some(({ sink }) => sink.spare) ? (rows) => this.rest().then(() => spare(rows)) : undefined,
      rolledBack: () => {
        this.#busy = undefined;
        return each((outlet) => outlet.rolledBack());
      },
    };
  }

  /** The last first, so that rows are deleted before the rows that they refer to. */
  async finish(complete: boolean): Promise<Saved[]> {
    const results: Saved[] = [];
    for (const outlet of this.outlets.toReversed()) results.unshift(await outlet.finish(complete));
    return results;
  }

  async abort(): Promise<void> {
    this.#aborted = true;
    const errors: unknown[] = [];
    for (const outlet of this.outlets.toReversed()) await outlet.abort().catch((error) => errors.push(error));
    if (errors.length > 0) throw errors[0];
  }
}
