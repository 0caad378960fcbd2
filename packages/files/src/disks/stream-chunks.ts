import { finished, Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { untilAborted, windDown } from '@rowpipe/core';
import { hasMethod, watchErrors } from './location.ts';

/** The items of any kind of stream. An abort ends the wait for one, and however it ends the stream is let go. */
export function streamChunks<T>(stream: AsyncIterable<T>, signal: AbortSignal): AsyncGenerator<T> {
  if (hasMethod(stream, 'getReader')) {
    return nodeChunks(Readable.fromWeb(stream as ReadableStream, { objectMode: true, highWaterMark: 1 }), signal);
  }
  const isNodeStream = hasMethod(stream, 'read') && hasMethod(stream, 'pipe');
  return isNodeStream ? nodeChunks(stream as Readable, signal) : iteratorChunks(stream, signal);
}

async function* iteratorChunks<T>(items: AsyncIterable<T>, signal: AbortSignal): AsyncGenerator<T> {
  const iterator = items[Symbol.asyncIterator]();
  try {
    for (;;) {
      const { done, value } = await untilAborted(Promise.resolve(iterator.next()), signal);
      if (done) return;
      yield value;
    }
  } finally {
    await windDown(Promise.resolve(iterator.return?.()));
  }
}

async function* nodeChunks<T>(stream: Readable, signal: AbortSignal): AsyncGenerator<T> {
  const watched = watchErrors(stream);
  let resume: (() => void) | undefined;
  let outcome: { error: unknown } | undefined;
  const wake = (): void => resume?.();
  const unwatch = finished(stream, { writable: false }, (error) => {
    outcome = { error };
    wake();
  });
  stream.on('readable', wake);
  signal.addEventListener('abort', wake);
  try {
    for (;;) {
      signal.throwIfAborted();
      const error = watched.error ?? outcome?.error;
      if (error) throw error;
      const chunk = stream.destroyed ? null : stream.read();
      if (chunk !== null) yield chunk;
      else if (outcome) break;
      // Reading runs the stream's own code, which may have aborted before there was a wait to end.
      else if (!signal.aborted) await new Promise<void>((resolve) => (resume = resolve));
    }
    // This is how busboy, and so multer and Fastify, mark a file that they stopped at their size limit.
    if (Reflect.get(stream, 'truncated') === true) throw new Error('the upload was cut off at its size limit');
  } finally {
    unwatch();
    stream.off('readable', wake);
    signal.removeEventListener('abort', wake);
    // Destroying an upload would take the connection with it, and the server could not answer.
    if (typeof Reflect.get(stream, 'method') === 'string' || 'truncated' in stream)
      stream.on('data', () => {}).resume();
    else stream.destroy();
  }
}
