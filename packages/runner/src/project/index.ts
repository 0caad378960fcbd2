export { definitionNamed, dependenciesOf, hasTable, importOrder, tablesRelated } from './dependency-order.ts';
export type { Extension, Task } from './extension.ts';
export {
  EXPORT_OPTIONS,
  type ExportOptions,
  fileFor,
  IMPORT_OPTIONS,
  type ImportOptions,
  INCREMENTAL_OPTIONS,
  type IncrementalOptions,
  listenersOf,
  modeFor,
  openRejects,
  type ResumeOptions,
} from './job-options.ts';
export { type Definitions, LoadedProject, type ProjectSettings } from './loaded-project.ts';
export { LOADED, listProject, loadedOf, type Project, type ProjectListing } from './project.ts';
export { type NamedReport, type ProjectReport, projectReport, statusAfter, undone } from './project-report.ts';

export {
  DEFAULT_PREFIX,
  QUEUE_ADDRESS,
  type QueueAddress,
  type QueueOptions,
  type QueueSettings,
  queueSettings,
} from './queue-options.ts';
