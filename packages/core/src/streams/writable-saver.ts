import { once } from 'node:events';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { Saver } from '../contracts/saver.ts';
import { invalidOption } from '../errors/check-options.ts';

/** A saver as it is, or one that writes rows to a Node stream in object mode and ends it. */
export function asSaver<T>(target: Saver<T> | Writable): Saver<T> {
  if (!('write' in target && 'end' in target)) return target;
  if (!target.writableObjectMode) {
    throw invalidOption('to', 'the stream takes bytes, not rows', 'Give it to a saver, such as csvSaver(stream).');
  }
  return {
    open: ({ signal }) => {
      const ended = finished(target, { readable: false });
      const closed = new AbortController();
      ended.then(
        () => closed.abort(),
        () => closed.abort(),
      );
      signal.addEventListener('abort', () => closed.abort(), { once: true });
      return {
        async save({ rows }) {
          for (const row of rows) {
            if (target.write(row)) continue;
            await once(target, 'drain', { signal: closed.signal }).catch(async (error) => {
              if (!signal.aborted) await ended;
              throw error;
            });
          }
        },
        async finish() {
          target.end();
          await ended;
        },
        abort: () => void target.destroy(),
      };
    },
  };
}
