import type { IncomingMessage } from 'node:http';
import { pipeline, type Readable } from 'node:stream';
import { messageOf, RowpipeError } from '@rowpipe/core';
import { withinTime } from './time-limit.ts';

/** A response's bytes. Only time spent waiting for the server counts, so a slow saver causes no time-out. */
export async function* timedBody(body: Readable, timeoutMs: number, source: string): AsyncGenerator<Buffer> {
  const chunks: AsyncIterator<Buffer> = body[Symbol.asyncIterator]();
  try {
    for (;;) {
      const { done, value } = await withinTime(chunks.next(), timeoutMs);
      if (done) return;
      yield value;
    }
  } catch (cause) {
    throw new RowpipeError('READ_FAILED', `the transfer was cut short: ${messageOf(cause)}`, { source, cause });
  } finally {
    body.destroy();
  }
}

export function contentEncodingOf({ headers }: IncomingMessage): string | undefined {
  return /^(?:x-)?(gzip|deflate|br)$/.exec(headers['content-encoding']?.trim().toLowerCase() ?? '')?.[1];
}

/** A response's bytes, without the compression that was put on them for the journey. */
export async function* responseBody(
  response: IncomingMessage,
  timeoutMs: number,
  source: string,
): AsyncGenerator<Buffer> {
  const encoding = contentEncodingOf(response);
  if (encoding === undefined) return yield* timedBody(response, timeoutMs, source);
  const { createBrotliDecompress, createUnzip } = await import('node:zlib');
  const decoder = encoding === 'br' ? createBrotliDecompress() : createUnzip();
  yield* timedBody(
    pipeline(response, decoder, () => {}),
    timeoutMs,
    source,
  );
}

/** Passes chunks on until they exceed the option `name`. */
export async function* limitSize(chunks: AsyncIterable<Buffer>, limit: SizeLimit): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    checkSize(size, limit);
    yield chunk;
  }
}

export interface SizeLimit {
  readonly bytes: number;
  /** The option that sets it. */
  readonly name: string;
  readonly source?: string;
}

export function checkSize(size: number, { bytes, name, source }: SizeLimit): void {
  if (size <= bytes) return;
  throw new RowpipeError('LIMIT_EXCEEDED', `it is larger than ${bytes} bytes`, { source, hint: `Raise ${name}.` });
}

export async function wholeBody(chunks: AsyncIterable<Buffer>, limit: SizeLimit): Promise<Buffer> {
  const all: Buffer[] = [];
  for await (const chunk of limitSize(chunks, limit)) all.push(chunk);
  return Buffer.concat(all);
}
