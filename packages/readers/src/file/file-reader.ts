import {
  checkArgument,
  checkOptions,
  is,
  type ReadBatch,
  type ReadContext,
  type Reader,
  type Row,
  toRowpipeError,
} from '@rowpipe/core';
import {
  isSourceLocation,
  openFiles,
  openSources,
  SOURCE_FILE_OPTIONS,
  type SourceFile,
  type SourceFileOptions,
  type SourceLocation,
  unzip,
} from '@rowpipe/files/disks';
import type { ExpectedText } from '@rowpipe/readers/kinds';
import { decodeText, TEXT_OPTIONS, type TextOptions } from '@rowpipe/readers/text';

export interface FileReaderOptions extends SourceFileOptions, TextOptions {}

/** A file that a format reads, once, as text or as bytes. Either throws if the file is cut short. */
export interface InputFile {
  /** For messages. */
  readonly name: string;
  /** Decoded, without a byte-order mark, in pieces that may end anywhere but inside a character. */
  text(): AsyncIterable<string>;
  bytes(): AsyncIterable<Uint8Array>;
}

/**
 * Makes a reader for a file format of your own. It reads any location, unwraps gzip, reports progress, honours
 * the signal and closes what it opened. `read` is called for each file, of which a glob has several. Of a zip archive,
 * `text` gives the member, and so does `bytes` if `member` is set.
 *
 * @example
 * fileReader('notes/*.txt', {}, async function* (file) {
 *   let text = '';
 *   for await (const piece of file.text()) text += piece;
 *   yield { rows: [{ file: file.name, text }] };
 * });
 */
export function fileReader<T = Row>(
  location: SourceLocation,
  options: FileReaderOptions,
  read: (file: InputFile, context: ReadContext) => AsyncIterable<ReadBatch<T>>,
): Reader<T> {
  checkArgument('fileReader', 'the location', location, isSourceLocation);
  checkOptions('fileReader', options, { ...SOURCE_FILE_OPTIONS, ...TEXT_OPTIONS });
  checkArgument('fileReader', 'the last argument', read, is.function);
  return readFiles(location, options, read);
}

/** As `fileReader`. A format of text says what it `expects`, and gets a zip archive's member under its own name. */
export function readFiles<T = Row>(
  location: SourceLocation,
  options: FileReaderOptions,
  read: (file: InputFile, context: ReadContext) => AsyncIterable<ReadBatch<T>>,
  expects?: ExpectedText,
): Reader<T> {
  const open = expects || options.member !== undefined ? openSources : openFiles;
  async function* textOf(found: SourceFile, context: ReadContext): AsyncGenerator<string> {
    for await (const file of unzip(found, options, context)) yield* decodeText(file, options, context, expects);
  }
  return {
    async *read(context) {
      let first: string | undefined;
      const describe: ReadContext['describe'] = (shape) => context.describe({ source: first, ...shape });
      for await (const found of open(location, options, context)) {
        const source = found.name;
        if (first === undefined) context.describe({ source });
        first ??= source;
        const file = { name: source, text: () => textOf(found, context), bytes: () => found.chunks };
        try {
          for await (const batch of read(file, { ...context, describe })) yield { source, ...batch };
        } catch (error) {
          throw toRowpipeError(error, 'READ_FAILED', { source });
        }
      }
    },
  };
}
