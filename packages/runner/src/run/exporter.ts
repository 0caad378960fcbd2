import type { Report } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { ExporterBuilder, emptyExporter } from '@rowpipe/jobs/exporter';
import { type Model, toModel } from '@rowpipe/jobs/model';
import type { ExportOptions } from '../project/index.ts';
import { runAlone } from './run-alone.ts';
import { runExport } from './run-export.ts';

/** How the rows of a table become a file. Use `exporter`. */
export class Exporter extends ExporterBuilder {
  /** Exports from a database, outside any project. */
  async run(database: Database, options: ExportOptions = {}): Promise<Report> {
    return runAlone(runExport, this.definition, database, options);
  }
}

/**
 * Starts the definition of an export from a table, a collection or a model.
 *
 * @example
 * exporter('products').toTarget('prices.xlsx').columns({ ean: 'EAN', price: 'Price' }).orderBy('ean');
 */
export function exporter(table: string | Model): Exporter {
  return new Exporter(emptyExporter(toModel(table, 'exporter')));
}
