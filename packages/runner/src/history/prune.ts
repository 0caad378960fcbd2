import { checkOptions, invalidOption, is } from '@rowpipe/core';
import type { HistoryStore } from './history-store.ts';
import type { StoredRun } from './recorded-run.ts';

/** Which runs `prune` removes. With both options, only those that each would. */
export interface PruneOptions {
  /** Removes the runs that began more than this many days ago. */
  readonly olderThan?: number;
  /** Removes all but this many of the newest. */
  readonly keep?: number;
}

const DAY_MS = 86_400_000;
const RUNS_AT_ONCE = 200;

export async function prune(store: HistoryStore, options: PruneOptions): Promise<number> {
  checkOptions('prune', options, { olderThan: is.integer(0), keep: is.integer(0) });
  if (options.olderThan === undefined && options.keep === undefined) {
    throw invalidOption('prune', 'nothing says which runs to remove', 'Set keep or olderThan.', { options: ['keep'] });
  }
  const before = options.olderThan === undefined ? Number.POSITIVE_INFINITY : Date.now() - options.olderThan * DAY_MS;
  const ids = await store.ids();
  const families = new Map<number, StoredRun[]>();
  const kept = new Set<number>();
  let removed = 0;
  // Newest first, so an import comes after its retries. They are removed together, since the retries record which
  // rejects are left.
  for (let start = 0; start < ids.length; start += RUNS_AT_ONCE) {
    const doomed: StoredRun[] = [];
    for (const [at, run] of (await store.runs(ids.slice(start, start + RUNS_AT_ONCE))).entries()) {
      const family = run.retryOf ?? run.id;
      if (start + at < (options.keep ?? 0) || run.status === 'running' || Date.parse(run.startedAt) > before)
        kept.add(family);
      families.set(family, [run, ...(families.get(family) ?? [])]);
      if (run.id !== family) continue;
      if (!kept.has(family)) doomed.push(...(families.get(family) ?? []));
      families.delete(family);
    }
    if (doomed.length > 0) await store.remove(doomed);
    removed += doomed.length;
  }
  return removed;
}
