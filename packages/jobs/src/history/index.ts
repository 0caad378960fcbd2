export type { RejectCause } from './causes.ts';
export { type History, historyOf } from './history.ts';
export { HistoryStore } from './history-store.ts';
export type { PartRecorder } from './part-recorder.ts';
export type { PruneOptions } from './prune.ts';
export type { RecordedPart, RecordedRun } from './recorded-run.ts';
export { Recording, type RunStart } from './recording.ts';
