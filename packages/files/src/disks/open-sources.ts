import { linked, type ReadContext, RowpipeError } from '@rowpipe/core';
import { unzip } from './archives/unzip.ts';
import { byteChunks } from './byte-chunks.ts';
import { diskError } from './disk-error.ts';
import { expandGlob } from './expand-glob.ts';
import { regularFileOf } from './local/local-disk.ts';
import type { LocationOptions, SourceFileOptions, SourceLocation } from './location.ts';
import { nameOfPlace, placeOf } from './place-of.ts';
import { readPlace } from './read-place.ts';
import type { SourceFile } from './source-file.ts';
import { streamChunks } from './stream-chunks.ts';
import { type Unpacked, unpack } from './unpack.ts';

interface StoredFile {
  readonly name: string;
  readonly localPath?: string;
  read(signal: AbortSignal): AsyncGenerator<Buffer>;
}

type Context = Pick<ReadContext, 'signal' | 'progress' | 'skipsFile'>;

const usedStreams = new WeakSet<object>();

export function isStandardInput(location: SourceLocation, options: LocationOptions): boolean {
  return options.disk === undefined && (location === '-' || location === '/dev/stdin');
}

/**
 * The files at a location, one after the other, with a zip archive's member in place of the archive. Each is closed
 * when the next is asked for or the loop is left.
 */
export async function* openSources(
  location: SourceLocation,
  options: SourceFileOptions,
  context: Context,
): AsyncGenerator<SourceFile> {
  let zipped: boolean | undefined;
  // Fetching an archive is quick beside reading its member, which reports the progress.
  const progress: Context['progress'] = (done, total) => zipped || context.progress(done, total);
  for await (const file of openFiles(location, options, { ...context, progress })) {
    zipped = file.zipped;
    yield* unzip(file, options, context);
  }
}

/** As `openSources`, but a zip archive stays as it is. */
export async function* openFiles(
  location: SourceLocation,
  options: SourceFileOptions,
  context: Context,
): AsyncGenerator<SourceFile> {
  const { signal } = context;
  for await (const { name, localPath, read } of storedFiles(location, options, context)) {
    signal.throwIfAborted();
    const stop = linked(signal);
    const stored = read(stop.signal);
    let unpacked: Unpacked | undefined;
    try {
      unpacked = await unpack(stored, name, options);
      const { gzipped, zipped, chunks } = unpacked;
      yield { name, chunks, zipped, localPath: gzipped ? undefined : localPath };
    } finally {
      stop.abort();
      await unpacked?.close();
      await stored.return(undefined);
    }
  }
}

async function* storedFiles(
  location: SourceLocation,
  options: LocationOptions,
  context: Context,
): AsyncGenerator<StoredFile> {
  if (isStandardInput(location, options)) {
    yield streamFile(process.stdin, 'standard input');
  } else if (typeof location === 'string' || location instanceof URL) {
    const place = await placeOf(location, options);
    const paths = await expandGlob(place, context).catch((error) => {
      throw diskError(error, 'READ_FAILED', nameOfPlace(place));
    });
    for (const [index, path] of paths.entries()) {
      const file = { disk: place.disk, path };
      const progress = (done: number, size: number): void => context.progress(index * size + done, paths.length * size);
      if (context.skipsFile?.(nameOfPlace(file), await place.disk.version?.(path, context))) continue;
      const localPath = await regularFileOf(place.disk, path);
      yield { name: nameOfPlace(file), localPath, read: (signal) => readPlace(file, signal, progress) };
    }
  } else if (ArrayBuffer.isView(location)) {
    yield { name: 'buffer', read: (signal) => readBuffer(location, signal, context) };
  } else {
    const path: unknown = Reflect.get(location, 'bytesRead') === undefined ? undefined : Reflect.get(location, 'path');
    yield streamFile(location, typeof path === 'string' ? path : 'stream');
  }
}

async function* readBuffer(bytes: Uint8Array, signal: AbortSignal, { progress }: Context): AsyncGenerator<Buffer> {
  let done = 0;
  for await (const chunk of byteChunks([bytes])) {
    signal.throwIfAborted();
    done += chunk.length;
    progress(done, bytes.byteLength);
    yield chunk;
  }
}

function streamFile(stream: AsyncIterable<unknown>, name: string): StoredFile {
  if (usedStreams.has(stream) || Reflect.get(stream, 'readableEnded') === true) {
    const hint = 'A stream serves one run or query; for more, give a path or a buffer.';
    throw new RowpipeError('READ_FAILED', 'it has been read already', { source: name, hint });
  }
  usedStreams.add(stream);
  return {
    name,
    async *read(signal) {
      try {
        yield* byteChunks(streamChunks(stream, signal));
      } catch (error) {
        throw diskError(error, 'READ_FAILED', name);
      }
    },
  };
}
