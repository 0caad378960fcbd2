import { type Report, RowpipeError } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import type { ExportDefinition } from '@rowpipe/jobs/exporter';
import type { ImporterDefinition } from '@rowpipe/jobs/importer';
import { type ExportOptions, type ImportOptions, LoadedProject, type ProjectReport } from '../project/index.ts';
import { runExport } from './run-export.ts';
import { runImport } from './run-import.ts';

/** Runs a project of one definition, named after its table, and gives that one's report. */
async function runAlone(
  definition: ExportDefinition,
  database: Database,
  run: (project: LoadedProject, names: readonly string[]) => Promise<ProjectReport>,
): Promise<Report> {
  storeOf(database, 'run');
  const name = definition.model.table;
  const definitions =
    'targetOptions' in definition
      ? { importers: new Map(), exporters: new Map([[name, definition]]) }
      : { importers: new Map([[name, definition]]), exporters: new Map() };
  const only = ({ runs: _runs, ...report }: ProjectReport): Report => report;
  try {
    return only(await run(new LoadedProject({ database }, definitions, process.cwd()), [name]));
  } catch (error) {
    if (error instanceof RowpipeError && error.report) error.report = only(error.report as ProjectReport);
    throw error;
  }
}

export function importAlone(
  definition: ImporterDefinition,
  database: Database,
  options: ImportOptions,
): Promise<Report> {
  return runAlone(definition, database, (project, names) =>
    runImport(project, names, { ...options, dependencies: false }),
  );
}

export function exportAlone(definition: ExportDefinition, database: Database, options: ExportOptions): Promise<Report> {
  return runAlone(definition, database, (project, names) => runExport(project, names, options));
}
