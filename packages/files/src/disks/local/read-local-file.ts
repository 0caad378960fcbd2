import { type FileHandle, open, stat } from 'node:fs/promises';
import type { DiskReadContext } from '../disk.ts';
import { streamChunks } from '../stream-chunks.ts';
import { readPipe } from './special-files.ts';

/** Each read is a trip to another thread. At 64 KB a fast parser waits for those; a megabyte costs memory. */
const READ_SIZE = 256 * 1024;

/** Reads a file with one read always under way, so that the disk works while the caller parses. */
export async function* readLocalFile(path: string, context: DiskReadContext): AsyncGenerator<Buffer> {
  if ((await stat(path)).isFIFO()) return yield* streamChunks<Buffer>(await readPipe(path), context.signal);
  const file = await open(path);
  try {
    const { size, blocks } = await file.stat();
    // Files of the kernel's, such as those in /sys, state a size that they do not have.
    if (blocks !== 0) context.expectSize(size);
    let next = readChunk(file);
    for (let chunk = await next; chunk.length > 0; chunk = await next) {
      next = readChunk(file);
      next.catch(() => {});
      yield chunk;
    }
  } finally {
    await file.close();
  }
}

async function readChunk(file: FileHandle): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(READ_SIZE), 0, READ_SIZE, null);
  return buffer.subarray(0, bytesRead);
}
