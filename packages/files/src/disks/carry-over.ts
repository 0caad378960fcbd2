import { CHUNK_SIZE } from './byte-chunks.ts';
import type { ByteSink } from './byte-sink.ts';
import { ignoreMissing } from './disk-error.ts';
import type { Place } from './place.ts';
import { nameOfPlace } from './place-of.ts';
import { readPlace } from './read-place.ts';
import { unpack } from './unpack.ts';

/** What a file that is appended to holds already, unpacked. */
export interface ExistingContent {
  readonly size: number;
  /** The first 64 KB. */
  readonly head: Buffer;
  readonly endsWithNewline: boolean;
}

/** Copies a file's stored bytes to its successor, and tells what they hold. Nothing, if it is missing. */
export async function carryOver(
  place: Place,
  sink: ByteSink,
  signal: AbortSignal,
): Promise<{ gzipped?: boolean; existing?: ExistingContent } | undefined> {
  async function* copied(): AsyncGenerator<Buffer> {
    for await (const chunk of readPlace(place, signal)) {
      await sink.write(chunk);
      empty = false;
      yield chunk;
    }
  }
  let empty = true;
  const stored = copied();
  try {
    const content = await unpack(stored, nameOfPlace(place), {}).catch(ignoreMissing);
    if (!content) return undefined;
    if (empty) return {};
    let [size, head, tail] = [0, Buffer.alloc(0), Buffer.alloc(0)];
    for await (const chunk of content.chunks) {
      if (size < CHUNK_SIZE) head = Buffer.concat([head, chunk]).subarray(0, CHUNK_SIZE);
      tail = Buffer.concat([tail, chunk.subarray(-2)]).subarray(-2);
      size += chunk.length;
    }
    const isUtf16le = (head[0] === 0xff && head[1] === 0xfe) || (head[1] === 0 && tail[1] === 0);
    const last = isUtf16le && tail.length === 2 ? tail.readUInt16LE() : tail.at(-1);
    const existing = size > 0 ? { size, head, endsWithNewline: last === 0x0a || last === 0x0d } : undefined;
    return { gzipped: content.gzipped, existing };
  } finally {
    await stored.return(undefined);
  }
}
