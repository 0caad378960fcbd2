import type { FileRange } from '../client/remote.ts';
import type { ListedFile } from '../protocol/folder-list.ts';
import { MAX_CHUNK_BYTES, MAX_REQUEST_BYTES } from '../protocol/limits.ts';

const ENVELOPE_BYTES = 100;

/** Cuts files into requests within the protocol's limits: many small files in one, a large one over several. */
export function* fileChunks(files: ReadonlyMap<string, ListedFile>): Generator<FileRange[]> {
  let ranges: FileRange[] = [];
  let [bytes, requestBytes] = [0, ENVELOPE_BYTES];
  for (const [path, { size }] of files) {
    const cost = Buffer.byteLength(JSON.stringify([path, size, size])) + 1;
    let offset = 0;
    do {
      if (bytes === MAX_CHUNK_BYTES || requestBytes + cost > MAX_REQUEST_BYTES) {
        yield ranges;
        [ranges, bytes, requestBytes] = [[], 0, ENVELOPE_BYTES];
      }
      const length = Math.min(size - offset, MAX_CHUNK_BYTES - bytes);
      ranges.push([path, offset, length]);
      offset += length;
      bytes += length;
      requestBytes += cost;
    } while (offset < size);
  }
  if (ranges.length > 0) yield ranges;
}
