export type { RejectCause } from './causes.ts';
export { checkId, type History, openHistory, requireStore } from './history.ts';
export { HistoryStore } from './history-store.ts';

export { isAlive, type ProcessMark, processMark } from './process-mark.ts';
export { record, storeOfProject, withHistory } from './project-history.ts';
export type { PruneOptions } from './prune.ts';
export type { RecordedRun, StoredPart, StoredRun } from './recorded-run.ts';
