import { type FileHandle, open, stat } from 'node:fs/promises';
import { CHUNK_SIZE } from '../byte-chunks.ts';
import type { DiskReadContext } from '../disk.ts';
import { streamChunks } from '../stream-chunks.ts';
import { readPipe } from './special-files.ts';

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
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_SIZE), 0, CHUNK_SIZE, null);
  return buffer.subarray(0, bytesRead);
}
