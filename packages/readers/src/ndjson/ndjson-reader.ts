import { checkArgument, checkOptions, type OptionChecks, type Reader, type Row } from '@rowpipe/core';
import { isSourceLocation, type SourceLocation } from '@rowpipe/files/disks';
import { readFiles } from '@rowpipe/readers/file';
import { MARKUP_KINDS } from '@rowpipe/readers/kinds';
import { RECORD_OPTIONS, type RecordOptions, ScannedFile, scanText } from '@rowpipe/readers/scanning';
import { NdjsonScanner } from './ndjson-scanner.ts';

export interface NdjsonReaderOptions extends RecordOptions {}

export const NDJSON_READER_OPTIONS: OptionChecks<NdjsonReaderOptions> = RECORD_OPTIONS;

/**
 * Reads a JSON value from each line. A line that is not JSON is a reject, with its text in `_text`.
 *
 * @example
 * const rows = await from(ndjsonReader('events-*.ndjson.gz')).toArray();
 */
export function ndjsonReader<T = Row>(location: SourceLocation, options: NdjsonReaderOptions = {}): Reader<NoInfer<T>> {
  checkArgument('ndjsonReader', 'the location', location, isSourceLocation);
  checkOptions('ndjsonReader', options, NDJSON_READER_OPTIONS);
  return readFiles(
    location,
    options,
    (input, context) => {
      context.describe({ jsonValues: true });
      const file = new ScannedFile(input.name, options, context);
      return scanText(input.text(), new NdjsonScanner(file), file);
    },
    { name: 'JSON', refuses: MARKUP_KINDS },
  ) as Reader<T>;
}
