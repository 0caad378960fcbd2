import type { Duplex } from 'node:stream';
import { finished } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Origin } from '../contracts/batch.ts';
import type { Transformed, Transformer } from '../contracts/transformer.ts';
import { invalidOption } from '../errors/check-options.ts';
import { positionOf } from '../errors/problems.ts';
import { toRowpipeError } from '../errors/rowpipe-error.ts';
import { untilAborted } from '../run/waiting.ts';
import { isPlainObject } from '../values/fields.ts';

/**
 * A plain stream knows no origins, so rows are written one at a time, and whatever comes out belongs to the
 * row that went in last. In the end, as many rows count as skipped as more went in than came out.
 */
function duplexTransformer(stream: Duplex): Transformer<unknown, unknown> {
  return {
    open: ({ signal }) => {
      if (stream.writableEnded || stream.destroyed) throw invalidOption('through', 'a stream can serve only one run');
      let origin: Origin = { record: 0, line: undefined, source: undefined, raw: {} };
      let output = { rows: [] as unknown[], origins: [] as Origin[] };
      let balance = 0;
      const broken = new AbortController();
      const ended = finished(stream);
      ended.catch((error) => broken.abort(error));
      signal.addEventListener('abort', () => stream.destroy(), { once: true });
      stream.on('data', (row) => {
        output.rows.push(row);
        output.origins.push(origin);
        balance--;
      });
      const take = (): Transformed<unknown> => {
        const taken = output;
        output = { rows: [], origins: [] };
        return taken;
      };
      const write = (row: unknown): Promise<void> =>
        new Promise((resolve, reject) => {
          stream.write(isPlainObject(row) ? { ...row } : row, (error) => (error ? reject(error) : resolve()));
        });
      return {
        async transform({ rows, origins }) {
          for (const [index, row] of rows.entries()) {
            origin = origins[index];
            balance++;
            await untilAborted(write(row), broken.signal).catch((error) => {
              throw toRowpipeError(error, 'STEP_FAILED', positionOf(origin));
            });
            while (stream.readableLength > 0 && !stream.destroyed) await nextTurn();
          }
          return take();
        },
        async *flush() {
          stream.end();
          await ended;
          yield { ...take(), merged: Math.max(0, balance) };
        },
        close: () => void stream.destroy(),
      };
    },
  };
}

/** A transformer as it is, or one that runs rows through a Node stream in object mode. */
export function asTransformer(step: Transformer<never, unknown> | Duplex): Transformer<unknown, unknown> {
  const { open, readableObjectMode, writableObjectMode } = Object(step);
  if (readableObjectMode && writableObjectMode) return duplexTransformer(step as Duplex);
  if (typeof open === 'function') return step as Transformer<unknown, unknown>;
  throw invalidOption('through', 'a step must be a transformer or a stream in object mode', 'For a function, use map.');
}
