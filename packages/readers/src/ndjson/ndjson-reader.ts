import { checkArgument, checkOptions, type Reader } from '@rowpipe/core';
import { RECORD_OPTIONS, type RecordOptions, ScannedFile, scanText } from '@rowpipe/readers/scanning';
import { decodeText } from '@rowpipe/readers/text';
import { isSourceLocation, openSources, type SourceLocation } from '@rowpipe/stores/disks';
import { NdjsonScanner } from './ndjson-scanner.ts';

export interface NdjsonReaderOptions extends RecordOptions {}

/** Reads a JSON value from each line. A line that is not JSON is a reject, with its text in `_text`. */
export function ndjsonReader(location: SourceLocation, options: NdjsonReaderOptions = {}): Reader {
  checkArgument('ndjsonReader', 'the location', location, isSourceLocation);
  checkOptions('ndjsonReader', options, RECORD_OPTIONS);
  return {
    async *read(context) {
      for await (const source of openSources(location, options, context)) {
        context.describe({ source: source.name });
        const file = new ScannedFile(source.name, options, context);
        yield* scanText(decodeText(source, options, context), new NdjsonScanner(file), file);
      }
    },
  };
}
