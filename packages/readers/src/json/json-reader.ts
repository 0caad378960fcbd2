import { checkArgument, checkOptions, is, type Reader } from '@rowpipe/core';
import { RECORD_OPTIONS, type RecordOptions, ScannedFile, scanText } from '@rowpipe/readers/scanning';
import { decodeText } from '@rowpipe/readers/text';
import { isSourceLocation, openSources, type SourceLocation } from '@rowpipe/stores/disks';
import { JsonScanner } from './json-scanner.ts';

export interface JsonReaderOptions extends RecordOptions {
  /** Where the records are, such as `data.items`. A number picks from a list, and `*` is any key or position. */
  readonly path?: string;
}

/**
 * Reads the items of a JSON list, or a single object, as rows. Numbers keep every digit.
 *
 * @example
 * from(jsonReader('orders.json.gz', { path: 'data.orders' }))
 */
export function jsonReader(location: SourceLocation, options: JsonReaderOptions = {}): Reader {
  checkArgument('jsonReader', 'the location', location, isSourceLocation);
  checkOptions('jsonReader', options, { ...RECORD_OPTIONS, path: is.name });
  return {
    async *read(context) {
      const { default: Parser } = await import('stream-json/Parser.js');
      for await (const source of openSources(location, options, context)) {
        context.describe({ source: source.name });
        const file = new ScannedFile(source.name, options, context);
        const scanner = new JsonScanner(Parser, file, options.path);
        yield* scanText(decodeText(source, options, context), scanner, file);
      }
    },
  };
}
