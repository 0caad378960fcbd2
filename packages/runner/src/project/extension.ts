import type { Awaitable, Report, RunPlan } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import type { CompiledImport } from '@rowpipe/jobs/importer';
import type { ProjectReport } from './project-report.ts';

/** One importer's or exporter's run, ready to go. Its options have the signal, the rejects saver and the events. */
export type Task = {
  readonly name: string;
  /** What the plan was compiled for, which may be a transaction that several runs share. Checkpoints must use it. */
  readonly database: Database;
} & (
  | { readonly direction: 'import'; readonly plan: CompiledImport }
  | { readonly direction: 'export'; readonly plan: RunPlan }
);

/** Takes part in a project's runs. Of several, the first is the outermost. */
export interface Extension {
  /**
   * Called for each run in turn. It may `proceed` with a changed plan (another reader, a checkpoint store, a signal,
   * wrapped `onProgress`, `onReject` and `rejects`), or do the work elsewhere and give a report of its own.
   */
  around?(task: Task, proceed: (plan: RunPlan) => Promise<Report>): Promise<Report>;
  /**
   * Called once and last, with what finally became of each run: a shared transaction may have undone one that had
   * completed, and one may have failed before its `around`.
   */
  ended?(report: ProjectReport): Awaitable<void>;
}
