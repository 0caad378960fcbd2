import { checkOptions, invalidOption } from '@rowpipe/core';
import { scopeOf } from '@rowpipe/databases/contracts';
import { assignIds, compileExport, type ExportDefinition, exportTarget } from '@rowpipe/jobs/exporter';
import { definedOf, fromRoot, makeFolderOf } from '@rowpipe/jobs/importer';
import { withHistory } from '../history/index.ts';
import {
  definitionNamed,
  EXPORT_OPTIONS,
  type ExportOptions,
  type Extension,
  fileFor,
  hasTable,
  type LoadedProject,
  listenersOf,
  openRejects,
  type ProjectReport,
  tablesRelated,
} from '../project/index.ts';
import { type Job, runJobs } from './run-jobs.ts';

/** The columns for the files' own ids that an export shows: its own table's, and those of the tables that it names. */
function idColumnsFor({ importers }: LoadedProject, definition: ExportDefinition): { table: string; column: string }[] {
  const tables = [definition.model.table, ...tablesRelated(definition)];
  return [...importers.values()].flatMap(({ model: { table }, idColumn: column }) =>
    column !== undefined && hasTable(tables, table) ? { table, column } : [],
  );
}

/**
 * Runs exporters of a project, and its importers backwards; by default all that have a file. An exporter hides an
 * importer of the same name. A failure throws a `RowpipeError` whose `report` is a `ProjectReport`.
 */
export async function runExport(
  project: LoadedProject,
  names: readonly string[],
  options: ExportOptions = {},
  extensions: readonly Extension[] = [],
): Promise<ProjectReport> {
  checkOptions('export', options, EXPORT_OPTIONS);
  const { root, config } = project;
  const { signal, maxErrors, batchSize, format } = options;
  const definitions = new Map<string, ExportDefinition>([...project.importers, ...project.exporters]);
  const hasFile = (one: ExportDefinition): boolean =>
    options.target !== undefined ||
    ('targetOptions' in one ? one.target !== undefined : typeof one.source === 'string');
  const asked =
    names.length > 0 ? [...new Set(names)] : [...definitions].flatMap(([name, one]) => (hasFile(one) ? name : []));
  if (asked.length === 0) throw invalidOption('export', 'the project has no importer or exporter with a file');
  const alone = asked.length === 1;
  if (!alone && options.target !== undefined && !String(options.target).includes('{name}')) {
    const hint = `Name one of: ${asked.join(', ')}. Or write {name} in the path.`;
    throw invalidOption('export', 'a file or target is for one export', hint);
  }
  const database = await project.database(options.scope);
  const writers = new Map<string, string>();
  const jobs: Job[] = [];
  for (const name of asked) {
    const definition = definitionNamed(definitions, name, 'importer or exporter');
    const backup = options.backup ?? fromRoot(root, definition.backup ?? config.backup ?? true);
    const target = await exportTarget(name, definition, project, {
      target: fileFor(options.target, name, true),
      format,
      backup,
    });
    const rival = writers.get(String(target.location));
    if (rival && typeof target.location === 'string') {
      throw invalidOption('export', `${rival} and ${name} would both write ${target.location}`);
    }
    writers.set(String(target.location), name);
    // An importer's rejects file and limit are for its source's rows, not for the table's.
    const own = 'targetOptions' in definition ? definition : undefined;
    const rejects = fileFor(options.rejects, name, alone) ?? fromRoot(root, fileFor(own?.rejects, name, true));
    // All are compiled first, so that a step without an inverse is found before any file is replaced.
    const plan = await compileExport(name, definition, database, target);
    jobs.push({
      name,
      listeners: listenersOf(project, definition, options),
      rejectsFile: typeof rejects === 'string' ? rejects : undefined,
      async compile(database, watching) {
        const saver = await openRejects(rejects, project, target.location);
        makeFolderOf(target.location, target.disk);
        for (const ids of idColumnsFor(project, definition)) await assignIds(database, ids, watching.signal);
        return {
          ...plan,
          options: { ...own?.run, ...definedOf({ maxErrors, batchSize }), ...watching, rejects: saver },
        };
      },
    });
  }
  const start = { kind: 'export', name: asked.join(', '), dryRun: false, scope: scopeOf(database) } as const;
  return withHistory(project, start, (outer) =>
    runJobs({ direction: 'export', database, jobs, signal, extensions: [...outer, ...extensions] }),
  );
}
