import { finished, type Writable } from 'node:stream';
import type { WritableStream } from 'node:stream/web';
import type { ByteSink } from './byte-sink.ts';
import { watchErrors } from './location.ts';

/**
 * Writes to a Node stream. It is ended only by `commit`, so that the far side never takes the output of a failed
 * run for a whole file. The process's own streams stay open.
 */
export function streamSink(stream: Writable): ByteSink {
  const keepOpen = Reflect.get(stream, '_isStdio') === true;
  let failure = watchErrors(stream).error;
  let pending = 0;
  let ending = false;
  let ended = false;
  let resume: (() => void) | undefined;
  const wake = (): void => resume?.();
  const unwatch = finished(stream, { readable: false }, (error) => {
    if (error || !ending) failure ??= error ?? new Error('the stream was closed before the end of the data');
    ended = true;
    wake();
  });
  stream.on('drain', wake);
  const written = (error?: Error | null): void => {
    failure ??= error ?? undefined;
    pending--;
    wake();
  };
  const until = async (ready: () => boolean): Promise<void> => {
    while (!failure && !ready()) await new Promise<void>((resolve) => (resume = resolve));
    if (failure) throw failure;
  };
  const release = (): void => {
    unwatch();
    stream.off('drain', wake);
  };
  // Middleware that wraps a response's `write`, as `compression` does, never calls the callback.
  const confirms = !Object.hasOwn(stream, 'write');
  return {
    async write(data) {
      if (failure) throw failure;
      const bytes = typeof data === 'string' ? Buffer.from(data) : data;
      if (confirms) {
        pending++;
        if (!stream.write(bytes, written)) await until(() => pending === 0);
      } else if (stream.write(bytes) === false) {
        await new Promise<void>((resolve) => (resume = resolve));
      }
    },
    finish: () => until(() => pending === 0),
    async commit() {
      if (!keepOpen) {
        ending = true;
        stream.end();
        await until(() => ended);
      }
      release();
    },
    async abort() {
      release();
      if (!keepOpen) stream.destroy();
    },
  };
}

export function webStreamSink(stream: WritableStream): ByteSink {
  const writer = stream.getWriter();
  let last: Promise<void> = Promise.resolve();
  return {
    async write(data) {
      last = writer.write(typeof data === 'string' ? Buffer.from(data) : data);
      last.catch(() => {});
      await writer.ready;
    },
    finish: () => last,
    commit: () => writer.close(),
    // Not awaited: it would wait for a write that the far side may never take.
    abort: async () => void writer.abort(new Error('the run failed')).catch(() => {}),
  };
}
