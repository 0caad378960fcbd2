import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import type { ReadBatch, Reader } from '../contracts/reader.ts';
import { invalidOption } from '../errors/check-options.ts';

/** The global class is loaded on first use, so it is asked about only a likely object. */
const isWebStream = (source: object): source is ReadableStream =>
  'getReader' in source && source instanceof globalThis.ReadableStream;

/** How long rows wait for their batch to fill, when the source is slow. */
const LINGER_MS = 5;

function* syncBatches<T>(source: Iterable<T>, size: number): Generator<ReadBatch<T>> {
  let rows: T[] = [];
  try {
    for (const row of source) {
      if (rows.push(row) < size) continue;
      yield { rows };
      rows = [];
    }
  } catch (error) {
    yield { rows };
    throw error;
  }
  if (rows.length > 0) yield { rows };
}

async function* asyncBatches<T>(source: AsyncIterable<T>, size: number): AsyncGenerator<ReadBatch<T>> {
  const iterator = source[Symbol.asyncIterator]();
  let rows: T[] = [];
  let end: { error?: unknown } | undefined;
  let filling = false;
  let wake = (): void => {};
  let timer: NodeJS.Timeout | undefined;

  const fill = async (): Promise<void> => {
    filling = true;
    try {
      while (!end && rows.length < size) {
        const { done, value } = await iterator.next();
        if (done) end = {};
        else if (value instanceof Uint8Array) {
          throw invalidOption('from', 'the stream has bytes, not rows', 'Give it to a reader, such as csvReader.');
        } else if (rows.push(value) === 1) timer = setTimeout(() => wake(), LINGER_MS);
      }
    } catch (error) {
      end = { error };
    }
    filling = false;
    wake();
  };

  try {
    while (!end || rows.length > 0) {
      if (!end && rows.length === 0) {
        const ready = new Promise<void>((resolve) => {
          wake = resolve;
        });
        if (!filling) void fill();
        await ready;
      }
      clearTimeout(timer);
      const batch = { rows };
      rows = [];
      if (batch.rows.length > 0) yield batch;
    }
    if ('error' in end) throw end.error;
  } finally {
    end ??= {};
    clearTimeout(timer);
    await iterator.return?.();
  }
}

/** Reads rows from any iterable. A stream is destroyed when the run ends early. */
export function iterableReader<T>(source: Iterable<T> | AsyncIterable<T>): Reader<T> {
  let used = false;
  const once = 'next' in source || 'pipe' in source || isWebStream(source);
  // An error before the run starts would otherwise end the process. Reading still throws it.
  if (source instanceof Readable) source.on('error', () => {});
  return {
    async *read({ batchSize, signal, progress }) {
      if (used && once) throw invalidOption('from', 'a stream or generator can be read only once');
      used = true;
      if (Symbol.asyncIterator in source) {
        const rows = isWebStream(source) ? Readable.fromWeb(source, { objectMode: true }) : source;
        if (rows instanceof Readable) signal.addEventListener('abort', () => rows.destroy(), { once: true });
        return yield* asyncBatches<T>(rows, batchSize);
      }
      let done = 0;
      for (const batch of syncBatches(source, batchSize)) {
        done += batch.rows.length;
        if (Array.isArray(source)) progress(done, source.length);
        yield batch;
      }
    },
  };
}
