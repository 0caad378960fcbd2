import { is, type OptionChecks, RUN_OPTIONS, type RunOptions } from '@rowpipe/core';
import type { Scope } from '@rowpipe/databases/contracts';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { rejectsSaver } from '@rowpipe/jobs/copy';
import { checkListeners, type Listeners } from '@rowpipe/jobs/events';
import {
  type ImporterDefinition,
  type ImportSource,
  isBackup,
  isImportSource,
  isRejectsTarget,
  type JobDefinition,
  makeFolderOf,
  optionsForGiven,
} from '@rowpipe/jobs/importer';
import { deletes, type SaveMode, TABLE_OPTIONS } from '@rowpipe/savers/table';
import type { LoadedProject } from './loaded-project.ts';
import type { QueueOptions } from './queue-options.ts';

/** The options that make a copy or an import resumable. */
export interface ResumeOptions {
  /** Commits as it goes, with a checkpoint in the target, and goes on from the checkpoint of an earlier run. */
  readonly resume?: boolean;
  /** As `resume`, but forgets that checkpoint and begins at the first row. The rows that were committed stay. */
  readonly restart?: boolean;
}

/** The options that limit a copy or an import to what is new since its last run. */
export interface IncrementalOptions {
  /**
   * A column of the source that grows, such as `updated_at` or `id`; or `true` to read only new and changed files.
   * How far the job has come is stored in the target. `restart` forgets that.
   */
  readonly incremental?: string | boolean;
  /** Reads this much before the position again, for rows that were committed late: a number, or a time such as `10m`. */
  readonly overlap?: number | string;
}

export const INCREMENTAL_OPTIONS: OptionChecks<IncrementalOptions> = {
  incremental: is.either(is.name, is.boolean),
  overlap: is.either(is.integer(0), is.name),
};

interface JobOptions extends Pick<RunOptions, 'maxErrors' | 'signal' | 'batchSize' | 'onProgress' | 'onReject'> {
  /**
   * A saver, or a file in which `{name}` stands for the importer or exporter. Without that, of several runs each
   * gets a file such as `rejects.authors.csv`, except the one that was asked for.
   */
  readonly rejects?: RunOptions['rejects'] | string;
  /** Confines the runs as `Database.scoped` does, and is recorded with them. */
  readonly scope?: Scope;
  /** Listeners for this call's runs. */
  readonly on?: Listeners;
}

/** What a call may change of an import. Its paths start at the working folder. */
export interface ImportOptions
  extends JobOptions,
    ResumeOptions,
    IncrementalOptions,
    Pick<RunOptions, 'transaction' | 'chunkSize' | 'dryRun' | 'fieldFormats'> {
  /** What the one named importer reads in place of its own source. */
  readonly source?: ImportSource;
  /** In place of the importers' own. `overwrite`, `sync` and `prune` do not spread to dependencies. */
  readonly mode?: SaveMode;
  /** `false` runs only the named importers. */
  readonly dependencies?: boolean;
  /** A Redis URL, or that with further settings: workers then save the chunks, each in a transaction of its own. */
  readonly queue?: string | QueueOptions;
}

/** What a call may change of an export. Its paths start at the working folder. */
export interface ExportOptions extends JobOptions {
  /** What the one named export writes in place of its own file. */
  readonly target?: TargetLocation;
  /** The target's format, if its extension does not show it. */
  readonly format?: string;
  /** Where a file that is replaced is kept: beside it (`true`), in a folder, or nowhere. */
  readonly backup?: boolean | string;
}

const { transaction, chunkSize, dryRun, fieldFormats, onChange: _onChange, ...QUERY } = RUN_OPTIONS;
const JOB_OPTIONS: OptionChecks<JobOptions> = { ...QUERY, rejects: isRejectsTarget, scope: is.object, on: is.object };

export const IMPORT_OPTIONS: OptionChecks<ImportOptions> = {
  ...JOB_OPTIONS,
  ...{ transaction, chunkSize, dryRun, fieldFormats },
  ...INCREMENTAL_OPTIONS,
  source: isImportSource,
  mode: TABLE_OPTIONS.mode,
  dependencies: is.boolean,
  resume: is.boolean,
  restart: is.boolean,
  queue: is.either(is.name, is.object),
};

export const EXPORT_OPTIONS: OptionChecks<ExportOptions> = {
  ...JOB_OPTIONS,
  target: isTargetLocation,
  format: is.name,
  backup: isBackup,
};

/** The mode that a call gives an importer. One that deletes does not spread to those that run as dependencies. */
export const modeFor = ({ mode }: ImportOptions, isAsked: boolean): SaveMode | undefined =>
  isAsked || !deletes(mode) ? mode : undefined;

/** The listeners of the project, the definition and the call, in that order. */
export function listenersOf(project: LoadedProject, definition: JobDefinition, options: JobOptions): Listeners[] {
  const { onProgress, onReject } = options;
  const callbacks: Listeners = {
    batch: onProgress && (({ progress }) => onProgress(progress)),
    reject: onReject && (({ reject }) => onReject(reject)),
  };
  return [project.config.on ?? {}, ...definition.listeners, checkListeners('a run', options.on), callbacks];
}

/** A run's own file: `rejects.csv` becomes `rejects.books.csv` unless the run is `alone`, and `{name}` is filled in. */
export function fileFor<T>(path: T | string, name: string, alone: boolean): T | string {
  if (typeof path !== 'string') return path;
  if (path.includes('{name}')) return path.replaceAll('{name}', () => name);
  return alone || /^(-$|\/dev\/)/.test(path) ? path : path.replace(/(\.[^./\\]+(\.gz)?)?$/, (end) => `.${name}${end}`);
}

/** The saver for a rejects file, which must not be the file that is read or written. */
export async function openRejects(
  rejects: JobOptions['rejects'],
  project: LoadedProject,
  file: unknown,
  importer?: ImporterDefinition,
): Promise<RunOptions['rejects']> {
  if (typeof rejects !== 'string') return rejects;
  makeFolderOf(rejects);
  const reading = importer && optionsForGiven(importer, rejects, project);
  return rejectsSaver(rejects, project.formats, file, undefined, reading);
}
