import { databaseAddressOf } from '@rowpipe/jobs/copy';
import type { Extension, ImportOptions, LoadedProject, ProjectReport, Task } from '../project/index.ts';
import type { ResumableJob } from './resumable-job.ts';
import { checkTransaction, Resumption } from './resumption.ts';
import { fileFingerprint, sourceName } from './source-identity.ts';

/** What an import is called from one run to the next. */
export function importName({ name, plan: { file, table } }: Task & { direction: 'import' }): string {
  return `the import ${name}${file ? ` from ${sourceName(file.location, file.options)}` : ''} to ${table}`;
}

async function jobOf(project: LoadedProject, task: Task & { direction: 'import' }): Promise<ResumableJob> {
  const { file, saverOptions, options } = task.plan;
  const { entries, steps = [] } = project.importers.get(task.name) ?? {};
  const isFile = file && !databaseAddressOf(file.location, file.options.format);
  return {
    database: task.database,
    name: importName(task),
    fingerprint: isFile ? await fileFingerprint(file.location, file.options, options.signal) : undefined,
    settings: { ...file?.options, ...saverOptions, mapping: [entries, steps.map(({ name }) => name)] },
    saving: saverOptions,
  };
}

/** Runs a project's importers, each from its own checkpoint, within the `outer` extensions. */
export async function resumeImports(
  project: LoadedProject,
  options: ImportOptions,
  outer: readonly Extension[],
  run: (extensions: readonly Extension[]) => Promise<ProjectReport>,
): Promise<ProjectReport> {
  checkTransaction(options.transaction);
  const resumption = new Resumption(options);
  const around: Extension['around'] = async (task, proceed) =>
    task.direction === 'import' ? resumption.run(task.plan, await jobOf(project, task), proceed) : proceed(task.plan);
  return resumption.close(await run([...outer, { around }]));
}
