import { invalidOption } from '@rowpipe/core';
import type { Extension, ImportOptions, IncrementalOptions, LoadedProject } from '../project/index.ts';
import { importName } from '../resume/index.ts';
import { runIncrement } from './run-increment.ts';

/** What a call makes of an importer's own setting. It changes only the importers that it asks for by name. */
export function incrementOf(
  project: LoadedProject,
  name: string,
  options: ImportOptions,
  isAsked: boolean,
): IncrementalOptions {
  // Another source, such as an upload or the rejects of a retry, has nothing to do with the position.
  const own = (isAsked && options.source !== undefined ? undefined : project.importers.get(name)?.incremental) ?? {};
  const { incremental = own.incremental, overlap = own.overlap } = isAsked ? options : {};
  if (incremental && options.queue) throw invalidOption('incremental', 'it cannot be combined with queue');
  if (!incremental && isAsked && options.overlap !== undefined)
    throw invalidOption('import', 'overlap needs incremental');
  return { incremental, overlap };
}

/** Narrows each of these importers to what is new. */
export function incrementalImports(
  increments: ReadonlyMap<string, IncrementalOptions>,
  { resume, restart }: ImportOptions,
): Extension {
  return {
    around(task, proceed) {
      const increment = increments.get(task.name);
      if (task.direction !== 'import' || !increment?.incremental) return proceed(task.plan);
      const { file, saverOptions } = task.plan;
      const job = { database: task.database, name: importName(task), saving: saverOptions, unnamedSource: !file };
      return runIncrement(task.plan, job, { ...increment, resume, restart }, proceed);
    },
  };
}
