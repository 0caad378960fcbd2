import { pipeline, Readable } from 'node:stream';
import { messageOf, RowpipeError } from '@rowpipe/core';
import { withinSize } from './archives/size-limit.ts';
import { CHUNK_SIZE } from './byte-chunks.ts';
import { codeOf } from './disk-error.ts';
import type { SourceFileOptions } from './location.ts';

const GZIP_START = Buffer.from([0x1f, 0x8b, 0x08]);
/** A member's header, and the directory of an empty archive. */
const ZIP_STARTS = [Buffer.from('PK\x03\x04'), Buffer.from('PK\x05\x06')];

export const hasGzipName = (name: string): boolean => /\.gz(?:ip)?$/i.test(name);

export interface Unpacked {
  readonly gzipped: boolean;
  /** The chunks are those of a zip file. */
  readonly zipped: boolean;
  readonly chunks: AsyncGenerator<Buffer>;
  close(): Promise<unknown>;
}

const startsWith = (bytes: Buffer, start: Buffer): boolean => start.equals(bytes.subarray(0, start.length));

/** Reads no further than it takes to tell whether the chunks start with one of the signatures. */
async function headOf(chunks: AsyncGenerator<Buffer>, signatures: Buffer[]): Promise<{ head: Buffer; ended: boolean }> {
  let head: Buffer = Buffer.alloc(0);
  while (signatures.some((signature) => head.length < signature.length && startsWith(signature, head))) {
    const { done, value } = await chunks.next();
    if (done) return { head, ended: true };
    head = head.length === 0 ? value : Buffer.concat([head, value]);
  }
  return { head, ended: false };
}

/** Looks at a file's first bytes, and unwraps gzip. The caller closes the result, and then `stored`. */
export async function unpack(
  stored: AsyncGenerator<Buffer>,
  name: string,
  { gzip, maxUnpackedSize = Number.POSITIVE_INFINITY }: SourceFileOptions,
): Promise<Unpacked> {
  const outer = await headOf(stored, [GZIP_START, ...ZIP_STARTS]);
  const cutInHeader = outer.ended && startsWith(GZIP_START, outer.head) && (outer.head.length > 1 || hasGzipName(name));
  const gzipped = gzip ?? (cutInHeader || startsWith(outer.head, GZIP_START));
  const inflated = gzipped
    ? withinSize(gunzip(startingWith(outer.head, stored), name), name, maxUnpackedSize)
    : undefined;
  const { head } = inflated ? await headOf(inflated, ZIP_STARTS) : outer;
  return {
    gzipped,
    zipped: ZIP_STARTS.some((start) => startsWith(head, start)),
    chunks: startingWith(head, inflated ?? stored),
    close: async () => inflated?.return(undefined),
  };
}

async function* startingWith(head: Buffer, rest: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  if (head.length > 0) yield head;
  yield* rest;
}

async function* gunzip(chunks: AsyncGenerator<Buffer>, source: string): AsyncGenerator<Buffer> {
  const { createGunzip } = await import('node:zlib');
  const packed = Readable.from(chunks, { highWaterMark: 1 });
  const inflater = createGunzip({ chunkSize: CHUNK_SIZE });
  try {
    yield* pipeline(packed, inflater, () => {});
    if (inflater.bytesWritten === 0) throw Object.assign(new Error('the file is empty'), { code: 'Z_BUF_ERROR' });
  } catch (cause) {
    if (!String(codeOf(cause)).startsWith('Z_')) throw cause;
    const fault = codeOf(cause) === 'Z_BUF_ERROR' ? 'is cut short' : `is damaged (${messageOf(cause)})`;
    throw new RowpipeError('MALFORMED_INPUT', `the gzip data ${fault}`, { source, cause });
  } finally {
    packed.destroy();
  }
}
