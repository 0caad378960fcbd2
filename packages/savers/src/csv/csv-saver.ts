import { checkArgument, type Saver } from '@rowpipe/core';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { tabulate } from '@rowpipe/savers/columns';
import { fileFrame } from '@rowpipe/savers/file';
import { type CsvSaverOptions, checkSaverOptions } from './csv-saver-options.ts';
import { csvWriter } from './csv-writer.ts';

/**
 * Writes CSV, or TSV to a `.tsv` file. Null is an empty cell and empty text is `""`; nested objects become dotted
 * columns, and lists JSON. The file appears whole or not at all.
 *
 * @example
 * await from(rows).to(csvSaver('products.csv', { columns: ['ean', 'name'], bom: true }));
 */
export function csvSaver(location: TargetLocation, options: CsvSaverOptions = {}): Saver<unknown> {
  checkArgument('csvSaver', 'the location', location, isTargetLocation);
  checkSaverOptions(options);
  return fileFrame<unknown>(location, options, async (file, context) =>
    tabulate(context, options, await csvWriter(file, options, context)),
  );
}
