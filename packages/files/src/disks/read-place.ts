import { byteChunks } from './byte-chunks.ts';
import { cutShort, diskError } from './disk-error.ts';
import type { Place } from './place.ts';
import { nameOfPlace } from './place-of.ts';
import { streamChunks } from './stream-chunks.ts';

/** A file's bytes as they are stored, held to the size that its disk announced. */
export async function* readPlace(
  place: Place,
  signal: AbortSignal,
  progress?: (done: number, size: number) => void,
): AsyncGenerator<Buffer> {
  let size = 0;
  let done = 0;
  const expectSize = (bytes: number): void => {
    size = bytes;
  };
  try {
    signal.throwIfAborted();
    for await (const chunk of byteChunks(streamChunks(place.disk.read(place.path, { signal, expectSize }), signal))) {
      done += chunk.length;
      if (size > 0) progress?.(done, size);
      yield chunk;
    }
  } catch (error) {
    throw diskError(error, 'READ_FAILED', nameOfPlace(place));
  }
  if (done < size) throw cutShort(nameOfPlace(place), new Error(`${done} of ${size} bytes arrived`));
}
