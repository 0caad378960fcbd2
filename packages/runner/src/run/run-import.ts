import { resolve } from 'node:path';
import { checkOptions, invalidOption, Run } from '@rowpipe/core';
import { type Database, scopeOf, storeOf } from '@rowpipe/databases/contracts';
import { compileImport, fromRoot, type ImporterDefinition, type ImportOverrides } from '@rowpipe/jobs/importer';
import { withHistory } from '../history/index.ts';
import { incrementalImports, incrementOf } from '../incremental/index.ts';
import {
  definitionNamed,
  dependenciesOf,
  type Extension,
  fileFor,
  IMPORT_OPTIONS,
  type ImportOptions,
  importOrder,
  type LoadedProject,
  listenersOf,
  modeFor,
  openRejects,
  type ProjectReport,
} from '../project/index.ts';

import { resumeImports } from '../resume/index.ts';
import { type Job, runJobs, type Schedule } from './run-jobs.ts';

/** MongoDB limits how long a transaction lives, so there the runs share one only if they ask for `run`. */
function sharedTransaction(
  definitions: readonly ImporterDefinition[],
  database: Database,
  options: ImportOptions,
): Schedule['shared'] {
  if (definitions.length < 2) return undefined;
  const usual = storeOf(database, 'import').capabilities.longTransactions ? 'run' : 'none';
  const together = definitions.every(({ run }) => (options.transaction ?? run.transaction ?? usual) === 'run');
  if (options.dryRun || options.mode === 'validate') return together || usual === 'run' ? 'rollback' : undefined;
  return together ? 'commit' : undefined;
}

/** If an importer reads its own rejects file, the rows that fail again go to `rejects.again.csv`. */
function avoidSource<Rejects>(source: unknown, rejects: Rejects | string): Rejects | string {
  const isRead = typeof source === 'string' && typeof rejects === 'string' && resolve(source) === resolve(rejects);
  return isRead ? fileFor(rejects, 'again', false) : rejects;
}

/**
 * A dry run writes nothing, but later importers must find its rows. So it is run again for real, in a transaction that
 * is rolled back.
 */
async function rerunForDependents(
  definition: ImporterDefinition,
  database: Database,
  project: LoadedProject,
  { source, mode, options }: ImportOverrides,
  signal: AbortSignal,
): Promise<void> {
  const withoutHooks = { ...definition, afterRow: [], save: { ...definition.save, afterSave: undefined } };
  const compiled = await compileImport(withoutHooks, database, project, {
    source,
    mode: mode === 'validate' ? undefined : mode,
    options: { ...options, signal, dryRun: false, maxErrors: Number.POSITIVE_INFINITY },
  });
  await new Run(compiled).execute();
}

/**
 * Runs importers of a project after their dependencies, in one transaction where all have the mode `run`.
 * A failure throws a `RowpipeError` whose `report` is a `ProjectReport`.
 */
export async function runImport(
  project: LoadedProject,
  names: readonly string[],
  options: ImportOptions = {},
  extensions: readonly Extension[] = [],
): Promise<ProjectReport> {
  checkOptions('import', options, IMPORT_OPTIONS);
  const { importers, root, config } = project;
  const { signal, maxErrors, batchSize, transaction, chunkSize, dryRun } = options;
  const { asked, order } = importOrder(project, names, options);
  if (order.length > 1 && options.rejects && typeof options.rejects !== 'string') {
    const hint = 'Give a path, or use rejectsTo.';
    throw invalidOption('import', 'several importers cannot share a saver for their rejects', hint);
  }
  if (options.fieldFormats && asked.length > 1) throw invalidOption('import', 'fieldFormats is for one importer');
  const definitions = order.map((name) => definitionNamed(importers, name, 'importer'));
  const { queue } = options;
  const queued = queue ? [(await import('../queue/index.ts')).queueExtension(project, names, options, queue)] : [];
  const database = await project.database(options.scope);
  const increments = new Map(order.map((name) => [name, incrementOf(project, name, options, asked.includes(name))]));
  const isIncremental = [...increments.values()].some(({ incremental }) => incremental);
  // `restart` forgets the position of an incremental run, which needs no checkpoints.
  const resumes = options.resume || (options.restart && !isIncremental);
  const isDry = dryRun === true || options.mode === 'validate';
  const shared = queue || (resumes && !isDry) ? undefined : sharedTransaction(definitions, database, options);

  const jobs = definitions.map((definition, at): Job => {
    const name = order[at];
    const isAsked = asked.includes(name);
    const { source, fieldFormats } = isAsked ? options : {};
    const mode = modeFor(options, isAsked);
    const overrides = { source, mode, options: { maxErrors, batchSize, transaction, chunkSize, dryRun, fieldFormats } };
    const usual = fileFor(definition.rejects, name, true) ?? fileFor(config.rejects, name, importers.size === 1);
    const rejects =
      fileFor(options.rejects, name, isAsked && asked.length === 1) ??
      avoidSource(overrides.source, fromRoot(root, usual));
    const isNeeded = shared === 'rollback' && order.some((other) => dependenciesOf(importers, other).includes(name));
    return {
      name,
      listeners: listenersOf(project, definition, options),
      rejectsFile: typeof rejects === 'string' ? rejects : undefined,
      async compile(database, watching) {
        const compiled = await compileImport(definition, database, project, overrides);
        const saver = await openRejects(rejects, project, compiled.file?.location, definition);
        return { ...compiled, options: { ...compiled.options, ...watching, rejects: saver } };
      },
      after: isNeeded
        ? (database, signal) => rerunForDependents(definition, database, project, overrides, signal)
        : undefined,
    };
  });
  const inner = [...extensions, incrementalImports(increments, options), ...queued];
  const run = (outer: readonly Extension[]): Promise<ProjectReport> =>
    runJobs({ direction: 'import', database, jobs, shared, signal, extensions: [...outer, ...inner] });
  const start = { kind: 'import', name: asked.join(', '), dryRun: isDry, scope: scopeOf(database) } as const;
  return withHistory(project, start, (outer) => (resumes ? resumeImports(project, options, outer, run) : run(outer)));
}
