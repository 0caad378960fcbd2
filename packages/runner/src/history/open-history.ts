import { invalidOption } from '@rowpipe/core';
import { loadedOf, type Project } from '../project/index.ts';
import { type History, historyOf } from './history.ts';
import { HistoryStore } from './history-store.ts';
import { storeOfProject } from './project-history.ts';

export function requireStore(...[project, database]: Parameters<typeof storeOfProject>): HistoryStore {
  const store = storeOfProject(project, database);
  if (store) return store;
  throw invalidOption('history', 'the project keeps no history', 'In its config, give history a database URL or true.');
}

/**
 * Opens the history of a project, or the one at a database URL. It connects on first use.
 *
 * @example
 * const history = openHistory(await loadProject());
 * console.log(await history.runs({ limit: 5 }).finally(() => history.close()));
 */
export function openHistory(from: Project | string): History {
  return historyOf(typeof from === 'string' ? new HistoryStore(from) : requireStore(loadedOf(from, 'openHistory')));
}
