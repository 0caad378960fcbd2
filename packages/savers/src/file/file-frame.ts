import {
  type Awaitable,
  invalidOption,
  is,
  type OptionChecks,
  type Row,
  type SaveContext,
  type Saver,
  type Sink,
} from '@rowpipe/core';
import {
  LOCATION_OPTIONS,
  type LocationOptions,
  openTarget,
  type TargetFile,
  type TargetLocation,
} from '@rowpipe/files/disks';
import { encodingOfExisting, loadEncoding, type TextEncoding } from './text-encoding.ts';

export interface FileSaverOptions extends LocationOptions {
  /** Any iconv name. Default UTF-8. A row with a character that the encoding lacks is rejected. */
  readonly encoding?: string;
  /** Starts the file with a byte-order mark, by which Excel knows UTF-8. By default only UTF-16 and UTF-32 get one. */
  readonly bom?: boolean;
}

export const FILE_OPTIONS: OptionChecks<FileSaverOptions> = { ...LOCATION_OPTIONS, encoding: is.name, bom: is.boolean };

/** The file that a format writes to. */
export interface EncodedFile {
  readonly name: string;
  readonly encoding: TextEncoding;
  /** When appending to a file that is not empty: how its text starts, without a mark, and how it ends. */
  readonly existing?: { readonly head: string; readonly endsWithNewline: boolean };
  /** Text is encoded, unchecked: ask `encoding.check` about each value first. Bytes are kept, and go as they are. */
  write(data: string | Uint8Array): Promise<void>;
}

/** A format at work on one file. */
export interface FileWriter<T = Row> extends Pick<Sink<T>, 'save' | 'flush'> {
  /** Writes the end of the file. Not called after a failure. */
  finish?(): Awaitable<void>;
  /** Releases what the format holds. Called once, after `finish` or a failure. */
  close?(): Awaitable<void>;
}

async function outputTo(target: TargetFile, { encoding: asked, bom }: FileSaverOptions): Promise<EncodedFile> {
  const { name, existing } = target;
  const encoding = await loadEncoding(existing ? encodingOfExisting(existing.head, asked, name) : asked);
  const write = (data: string | Uint8Array): Promise<void> =>
    target.write(typeof data === 'string' && !encoding.isUtf8 ? encoding.encode(data) : data);
  if (existing) {
    const head = encoding.decode(existing.head).replace(/^\ufeff/, '');
    return { name, encoding, write, existing: { head, endsWithNewline: existing.endsWithNewline || head === '' } };
  }
  if (bom ?? /^utf-?(?:16|32)/i.test(encoding.name)) {
    if (encoding.lacks('\ufeff')) throw invalidOption('bom', `${encoding.name} has no byte-order mark`);
    await write('\ufeff');
  }
  return { name, encoding, write };
}

/**
 * The frame of every file saver: it opens the target, encodes, and publishes the file whole or not at all.
 * `begin` starts the format. In a dry run the format works as ever, and its output goes nowhere.
 */
export function fileFrame<T = Row>(
  location: TargetLocation,
  options: FileSaverOptions & { readonly append?: boolean },
  begin: (file: EncodedFile, context: SaveContext) => Awaitable<FileWriter<T>>,
): Saver<T> {
  return {
    dryRun: 'supported',
    async open(context) {
      const target = await openTarget(location, options, context);
      let written = false;
      let format: FileWriter<T>;
      try {
        const file = await outputTo(target, options);
        const write: EncodedFile['write'] = (data) => {
          written = true;
          return file.write(data);
        };
        format = await begin({ ...file, write }, context);
      } catch (error) {
        await target.abort();
        throw error;
      }
      let closing: Awaitable<void> | undefined;
      const close = (): Awaitable<void> => (closing ??= Promise.resolve(format.close?.()));
      return {
        // Rows that a format still holds back are lost with it, even where the target is a stream.
        get undo() {
          return written ? target.undo : 'abort';
        },
        save: (batch) => format.save(batch),
        flush: format.flush?.bind(format),
        async finish() {
          await format.finish?.();
          await close();
          await target.finish();
        },
        commit: () => target.commit(),
        async abort() {
          try {
            await target.abort();
          } finally {
            await close();
          }
        },
      };
    },
  };
}
