import { PassThrough } from 'node:stream';
import { RowpipeError, untilAborted, windDown } from '@rowpipe/core';
import type { ByteSink } from './byte-sink.ts';
import type { Place } from './place.ts';
import { nameOfPlace } from './place-of.ts';
import { Pump } from './pump.ts';

const WRITE_AHEAD = 256 * 1024;
const CLEAN_UP_MS = 10_000;

export function checkWritable(place: Place): void {
  if (place.disk.write) return;
  throw new RowpipeError('INVALID_OPTION', 'this disk cannot be written to', { source: nameOfPlace(place) });
}

/** Starts a file on a disk, and waits until the disk is ready for its bytes. */
export async function diskSink(place: Place, signal: AbortSignal): Promise<ByteSink> {
  checkWritable(place);
  // Not the run's signal, which may abort in the middle of a commit that has to go through.
  const stop = new AbortController();
  const pump = new Pump(new PassThrough({ highWaterMark: WRITE_AHEAD }), async (chunks) =>
    place.disk.write?.(place.path, chunks, { signal: stop.signal }),
  );
  const sink: ByteSink = {
    write: (data) => pump.write(data),
    finish: async () => void (await pump.end()),
    commit: async () => void (await (await pump.result)?.commit()),
    async abort() {
      stop.abort();
      pump.destroy();
      const discarded = pump.result.then((staged) => staged?.abort?.());
      await windDown(discarded, CLEAN_UP_MS);
    },
  };
  try {
    await untilAborted(pump.started, signal);
  } catch (error) {
    await sink.abort();
    throw error;
  }
  return sink;
}
