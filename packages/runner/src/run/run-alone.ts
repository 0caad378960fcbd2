import { type Report, RowpipeError } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import type { ExportDefinition } from '@rowpipe/jobs/exporter';
import { LoadedProject, type ProjectReport } from '../project/index.ts';

/** Runs a project of one definition, named after its table, and gives that one's report. */
export async function runAlone<Options>(
  run: (project: LoadedProject, names: readonly string[], options: Options) => Promise<ProjectReport>,
  definition: ExportDefinition,
  database: Database,
  options: Options,
): Promise<Report> {
  storeOf(database, 'run');
  const name = definition.model.table;
  const definitions =
    'targetOptions' in definition
      ? { importers: new Map(), exporters: new Map([[name, definition]]) }
      : { importers: new Map([[name, definition]]), exporters: new Map() };
  const only = ({ runs: _runs, ...report }: ProjectReport): Report => report;
  try {
    return only(await run(new LoadedProject({ database }, definitions, process.cwd()), [name], options));
  } catch (error) {
    if (error instanceof RowpipeError && error.report) error.report = only(error.report as ProjectReport);
    throw error;
  }
}
