import type { Report } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { emptyImporter, ImporterBuilder } from '@rowpipe/jobs/importer';
import { type Model, toModel } from '@rowpipe/jobs/model';
import type { ExportOptions, ImportOptions } from '../project/index.ts';
import { runAlone } from './run-alone.ts';
import { runExport } from './run-export.ts';
import { runImport } from './run-import.ts';

/** How a source becomes the rows of a table, and the rows a file again. Use `importer`. */
export class Importer extends ImporterBuilder {
  /** Imports into a database, outside any project. */
  async run(database: Database, options: Omit<ImportOptions, 'dependencies'> = {}): Promise<Report> {
    return runAlone(runImport, this.definition, database, { ...options, dependencies: false });
  }

  /** Runs backwards: writes the table as a file that imports unchanged; by default the source itself. */
  async export(database: Database, options: ExportOptions = {}): Promise<Report> {
    return runAlone(runExport, this.definition, database, options);
  }
}

/**
 * Starts the definition of an import into a table, a collection or a model.
 *
 * @example
 * importer('products').fromSource('products.csv').keyedBy('EAN').onDuplicate('update').map('EAN', 'ean');
 */
export function importer(table: string | Model): Importer {
  return new Importer(emptyImporter(toModel(table, 'importer')));
}
