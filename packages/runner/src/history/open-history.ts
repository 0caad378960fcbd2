import { checkOptions, invalidOption, is } from '@rowpipe/core';
import { checkScope, type Scope } from '@rowpipe/databases/contracts';
import { loadedOf, type Project } from '../project/index.ts';
import { type History, historyOf } from './history.ts';
import { HistoryStore } from './history-store.ts';
import { storeOfProject } from './project-history.ts';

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
