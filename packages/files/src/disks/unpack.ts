import { pipeline, Readable } from 'node:stream';
import { messageOf, RowpipeError } from '@rowpipe/core';
import { CHUNK_SIZE } from './byte-chunks.ts';
import { codeOf } from './disk-error.ts';

const GZIP_START = Buffer.from([0x1f, 0x8b, 0x08]);

export const hasGzipName = (name: string): boolean => /\.gz(?:ip)?$/i.test(name);

export interface Unpacked {
  readonly gzipped: boolean;
  readonly chunks: AsyncGenerator<Buffer>;
}

/** Looks at a file's first bytes, and unwraps gzip. The caller still has to close `stored`. */
export async function unpack(stored: AsyncGenerator<Buffer>, name: string, gzip?: boolean): Promise<Unpacked> {
  let head: Buffer = Buffer.alloc(0);
  let ended = false;
  while (!ended && head.length < GZIP_START.length && head.equals(GZIP_START.subarray(0, head.length))) {
    const { done, value } = await stored.next();
    if (done) ended = true;
    else head = head.length === 0 ? value : Buffer.concat([head, value]);
  }
  const cutInHeader = ended && (head.length > 1 || hasGzipName(name));
  const gzipped = gzip ?? (cutInHeader || GZIP_START.equals(head.subarray(0, GZIP_START.length)));
  const whole = startingWith(head, stored);
  return { gzipped, chunks: gzipped ? gunzip(whole, name) : whole };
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
