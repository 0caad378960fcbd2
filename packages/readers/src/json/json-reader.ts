import { checkArgument, checkOptions, is, type OptionChecks, type Reader, type Row } from '@rowpipe/core';
import { isSourceLocation, type SourceLocation } from '@rowpipe/files/disks';
import { readFiles } from '@rowpipe/readers/file';
import { MARKUP_KINDS } from '@rowpipe/readers/kinds';
import { RECORD_OPTIONS, type RecordOptions, ScannedFile, scanText } from '@rowpipe/readers/scanning';

export interface JsonReaderOptions extends RecordOptions {
  /** Where the records are, such as `data.items`. A number picks from a list, and `*` is any key or position. */
  readonly path?: string;
}

export const JSON_READER_OPTIONS: OptionChecks<JsonReaderOptions> = { ...RECORD_OPTIONS, path: is.name };

/**
 * Reads the items of a JSON list, or a single object, as rows. Numbers keep every digit.
 *
 * @example
 * from(jsonReader('orders.json.gz', { path: 'data.orders' }))
 */
export function jsonReader<T = Row>(location: SourceLocation, options: JsonReaderOptions = {}): Reader<NoInfer<T>> {
  checkArgument('jsonReader', 'the location', location, isSourceLocation);
  checkOptions('jsonReader', options, JSON_READER_OPTIONS);
  return readFiles(
    location,
    options,
    async function* (input, context) {
      const { default: Parser } = await import('stream-json/Parser.js');
      const { JsonScanner } = await import('./json-scanner.ts');
      context.describe({ jsonValues: true });
      const file = new ScannedFile(input.name, options, context);
      yield* scanText(input.text(), new JsonScanner(Parser, file, options.path), file);
    },
    { name: 'JSON', refuses: MARKUP_KINDS },
  ) as Reader<T>;
}
