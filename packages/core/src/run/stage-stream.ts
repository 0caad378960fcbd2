import { Duplex } from 'node:stream';
import { toRowpipeError } from '../errors/rowpipe-error.ts';
import { EMPTY, type Parcel } from './parcel.ts';
import type { Stage } from './stage.ts';

/**
 * A stage as an object-mode stream that buffers one parcel on each side. It is a `Duplex` rather than a
 * `Transform` because what a `Transform` pushes while flushing is not subject to backpressure.
 */
export function stageStream(stage: Stage, wanted: () => boolean, track: <T>(work: Promise<T>) => Promise<T>): Duplex {
  let failed = false;
  let resume: (() => void) | undefined;

  const send = async (parcel: Parcel | undefined): Promise<void> => {
    if (!parcel || stream.destroyed) return;
    failed ||= parcel.failure !== undefined;
    const room = new Promise<void>((resolve) => {
      resume = resolve;
    });
    if (!stream.push(parcel)) await room;
  };
  const attempt = async (work: () => Promise<void>): Promise<void> => {
    if (failed || !wanted()) return;
    await track(work()).catch((error) => send({ ...EMPTY, failure: toRowpipeError(error, 'STEP_FAILED') }));
  };
  const flush = async (): Promise<void> => {
    for await (const parcel of stage.flush()) {
      await send(parcel);
      if (stream.destroyed || !wanted()) return;
    }
  };

  const stream: Duplex = new Duplex({
    objectMode: true,
    highWaterMark: 1,
    read: () => resume?.(),
    write: (parcel: Parcel, _encoding, done) => {
      attempt(async () => send(await stage.apply(parcel))).then(() => done(), done);
    },
    final: (done) => {
      attempt(flush).then(() => {
        stream.push(null);
        done();
      }, done);
    },
    destroy: (error, done) => {
      resume?.();
      done(error);
    },
  });
  return stream;
}
