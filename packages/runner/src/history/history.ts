import { setTimeout as sleep } from 'node:timers/promises';
import { checkArgument, checkOptions, invalidOption, is, RUN_OPTIONS } from '@rowpipe/core';
import { checkScope, type Scope } from '@rowpipe/databases/contracts';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { loadedOf, type Project } from '../project/index.ts';
import type { RejectCause } from './causes.ts';
import { HistoryStore } from './history-store.ts';
import { storeOfProject } from './project-history.ts';
import { type PruneOptions, prune } from './prune.ts';
import { type RecordedRun, recordedRun, type StoredRun } from './recorded-run.ts';
import { type RejectsTarget, surveyRejects, writeRejects, writeReport } from './write-rejects.ts';

const CANCEL_WAIT_MS = 30_000;

/** A project's runs, past and live. */
export interface History {
  /** The newest first; 20 by default. */
  runs(options?: { readonly limit?: number }): Promise<RecordedRun[]>;
  run(id: number): Promise<RecordedRun>;
  /** Why a run's rows were rejected: for each part, the most frequent cause first. */
  causes(id: number): Promise<RejectCause[]>;
  /**
   * Writes a run's rejects with `_line` and `_error`, to a saver or to a file in the format of its extension, and
   * gives their number. Where several parts have some, `part` names one.
   */
  writeRejects(id: number, target: RejectsTarget, options?: { readonly part?: string }): Promise<number>;
  /** Writes a run's counts, causes and rejects as one HTML page. */
  writeReport(id: number, target: TargetLocation): Promise<void>;
  /** Stops a live run in any process, and gives it once it has ended, or as it is after half a minute. */
  cancel(id: number): Promise<RecordedRun>;
  /** Removes old runs with their rejects, and gives their number. Live runs stay. */
  prune(options: PruneOptions): Promise<number>;
  close(): Promise<void>;
}

export function checkId(owner: string, id: number): void {
  checkArgument(owner, "the run's id", id, is.integer(1));
}

async function cancel(store: HistoryStore, id: number): Promise<StoredRun> {
  // A run of another scope must be refused before it is asked.
  if (store.scope) await store.run(id);
  // Asking comes first, since a run that writes to the history's own SQLite file can keep readers out.
  await store.askToCancel(id);
  for (const deadline = Date.now() + CANCEL_WAIT_MS; ; await sleep(100)) {
    const run = await store.run(id).catch((error) => {
      if (error.code === 'NOT_FOUND') store.forgetCancel(id);
      throw error;
    });
    if (run.status !== 'running') store.forgetCancel(id);
    if (run.status !== 'running' || Date.now() > deadline) return run;
  }
}

function historyOf(store: HistoryStore): History {
  const stored = (owner: string, id: number): Promise<StoredRun> => {
    checkId(owner, id);
    return store.run(id);
  };
  return {
    async runs(options = {}) {
      checkOptions('runs', options, { limit: is.integer(1) });
      return (await store.runs((await store.ids()).slice(0, options.limit ?? 20))).map(recordedRun);
    },
    run: async (id) => recordedRun(await stored('run', id)),
    causes: async (id) => (await surveyRejects(store, await stored('causes', id), 0)).flatMap(({ causes }) => causes),
    async writeRejects(id, target, options = {}) {
      checkArgument('writeRejects', 'the target', target, is.either(is.name, RUN_OPTIONS.rejects));
      checkOptions('writeRejects', options, { part: is.name });
      return writeRejects(store, await stored('writeRejects', id), target, options.part);
    },
    async writeReport(id, target) {
      checkArgument('writeReport', 'the target', target, isTargetLocation);
      await writeReport(store, await stored('writeReport', id), target);
    },
    async cancel(id) {
      checkId('cancel', id);
      return recordedRun(await cancel(store, id));
    },
    prune: (options) => prune(store, options),
    close: () => store.close(),
  };
}

export function requireStore(...place: Parameters<typeof storeOfProject>): HistoryStore {
  const store = storeOfProject(...place);
  if (store) return store;
  throw invalidOption('history', 'the project keeps no history', 'In its config, give history a database URL or true.');
}

/**
 * Opens the history of a project, or the one at a database URL. It connects on first use. With a `scope`, it has
 * only the runs of exactly that scope, and any other is not found.
 *
 * @example
 * const history = openHistory(await loadProject());
 * console.log(await history.runs({ limit: 5 }).finally(() => history.close()));
 */
export function openHistory(from: Project | string, options: { readonly scope?: Scope } = {}): History {
  checkOptions('openHistory', options, { scope: is.object });
  const scope = options.scope && checkScope('openHistory', options.scope);
  if (typeof from === 'string') return historyOf(new HistoryStore(from, '.', scope));
  return historyOf(requireStore(loadedOf(from, 'openHistory'), undefined, scope));
}
