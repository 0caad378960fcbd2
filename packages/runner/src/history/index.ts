export type { RejectCause } from './causes.ts';
export { checkId, type History } from './history.ts';
export { HistoryStore } from './history-store.ts';
export { openHistory, requireStore } from './open-history.ts';
export type { PartRecorder } from './part-recorder.ts';
export { record, storeOfProject, withHistory } from './project-history.ts';
export type { PruneOptions } from './prune.ts';
export type { RecordedPart, RecordedRun, StoredPart, StoredRun } from './recorded-run.ts';
export { Recording, type RunStart } from './recording.ts';
