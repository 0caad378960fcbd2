import { statSync } from 'node:fs';
import { type Reader, RowpipeError } from '@rowpipe/core';
import {
  type Disk,
  type LocationOptions,
  openSources,
  type SourceFileOptions,
  type SourceLocation,
  versionOf,
} from '@rowpipe/files/disks';
import { type FileKind, kindOf, signedKindOf } from '@rowpipe/readers/kinds';
import type { FormatOptions } from './format.ts';
import { settlesFormat } from './sniff-format.ts';

const HEAD_SIZE = 1024 * 1024;

/** A source whose first bytes have been looked at, and which can still be read from its start. */
export interface Peeked {
  /** For messages. */
  readonly name: string;
  /** Unpacked. */
  readonly head: Buffer;
  readonly kind: FileKind | undefined;
  /** Its path in the zip archive that it came from. */
  readonly member: string | undefined;
  readonly localPath: string | undefined;
  /** Makes the source's one reader, with a built-in format's factory. */
  reader(make: (location: SourceLocation, options: FormatOptions) => Reader | Promise<Reader>): Promise<Reader>;
  close(): Promise<void>;
}

const isWebAddress = (location: SourceLocation): location is string | URL =>
  (typeof location === 'string' || location instanceof URL) && /^https?:\/\//i.test(String(location));

/** Streams and pipes cannot be opened twice, and a download link may work only once. */
function opensOnce(location: SourceLocation, { disk }: LocationOptions): boolean {
  if (disk !== undefined || ArrayBuffer.isView(location)) return false;
  if (!(typeof location === 'string' || location instanceof URL)) return true;
  if (location === '-' || location === '/dev/stdin' || isWebAddress(location)) return true;
  try {
    return !statSync(location).isFile();
  } catch {
    return false;
  }
}

/** Reads enough of a source's first bytes to detect its format. */
export async function peek(
  location: SourceLocation,
  options: SourceFileOptions,
  signal: AbortSignal | undefined,
): Promise<Peeked> {
  const stop = new AbortController();
  const abort = (): void =>
    stop.abort(new RowpipeError('CANCELLED', 'the run was cancelled', { cause: signal?.reason }));
  if (signal?.aborted) abort();
  signal?.addEventListener('abort', abort);
  let progress = (_done: number, _total: number): void => {};
  const files = openSources(location, options, { signal: stop.signal, progress: (...amounts) => progress(...amounts) });
  const close = async (): Promise<void> => {
    signal?.removeEventListener('abort', abort);
    stop.abort();
    await files.return(undefined);
  };

  try {
    const { name, chunks, localPath, member, archive } = (await files.next()).value;
    const rest: AsyncIterator<Buffer> = chunks[Symbol.asyncIterator]();
    let head = Buffer.alloc(0);
    while (head.length < HEAD_SIZE && !signedKindOf(head) && !settlesFormat(head)) {
      const { done, value } = await rest.next();
      if (done) break;
      head = Buffer.concat([head, value]);
    }
    const found = { name, head, kind: await kindOf(head, archive), member, localPath, close };
    if (!opensOnce(location, options)) {
      await close();
      return { ...found, reader: async (make) => make(location, {}) };
    }
    const disk: Disk = {
      nameOf: () => name,
      version: (_path, context) => (isWebAddress(location) ? versionOf(location, options, context) : undefined),
      async *read(_path, context) {
        context.signal.addEventListener('abort', () => stop.abort(context.signal.reason), { once: true });
        yield head;
        yield* { [Symbol.asyncIterator]: () => rest };
      },
    };
    const reader: Peeked['reader'] = async (make) => {
      const inner = await make('replay', { disk, gzip: false });
      return {
        read(context) {
          progress = context.progress;
          return inner.read(context);
        },
      };
    };
    return { ...found, reader };
  } catch (error) {
    await close();
    throw error;
  }
}
