import {
  type Awaitable,
  checkArgument,
  checkOptions,
  is,
  type Row,
  RowpipeError,
  type SaveContext,
  type Saver,
} from '@rowpipe/core';
import { isTargetLocation, type TargetLocation } from '@rowpipe/files/disks';
import { FILE_OPTIONS, type FileSaverOptions, type FileWriter, fileFrame } from './file-frame.ts';

/** The file that a format of your own writes to. */
export interface OutputFile {
  /** For messages. */
  readonly name: string;
  /** Whether the file's encoding has every character of a text. */
  canHold(text: string): boolean;
  /** Adds text or bytes; wait for it before the next. Text that the file cannot hold fails the run. */
  write(data: string | Uint8Array): Promise<void>;
}

/**
 * Makes a saver for a file format of your own. It writes to any location, encodes and gzips, writes nothing in
 * a dry run, and publishes the file whole or not at all. `begin` is called once for each run.
 *
 * @example
 * fileSaver('ids.txt', {}, (file) => ({ save: ({ rows }) => file.write(rows.map(({ id }) => `${id}\n`).join('')) }));
 */
export function fileSaver<T = Row>(
  location: TargetLocation,
  options: FileSaverOptions,
  begin: (file: OutputFile, context: SaveContext) => Awaitable<FileWriter<T>>,
): Saver<T> {
  checkArgument('fileSaver', 'the location', location, isTargetLocation);
  checkOptions('fileSaver', options, FILE_OPTIONS);
  checkArgument('fileSaver', 'the last argument', begin, is.function);
  return fileFrame(location, options, ({ name, encoding, write }, context) => {
    const file: OutputFile = {
      name,
      canHold: (text) => encoding.lacks(text) === undefined,
      async write(data) {
        const reason = typeof data === 'string' && encoding.check(data)?.reason;
        if (reason) throw new RowpipeError('WRITE_FAILED', `the text ${reason}`, { source: name });
        await write(data);
      },
    };
    return begin(file, context);
  });
}
