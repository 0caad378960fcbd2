import type { IncomingMessage } from 'node:http';
import { MAX_REQUEST_BYTES } from '../protocol/limits.ts';
import { Denial } from './answer.ts';

function checkSize(size: number): void {
  if (size <= MAX_REQUEST_BYTES) return;
  throw new Denial(413, `a request may have ${MAX_REQUEST_BYTES} bytes`, { connection: 'close' });
}

async function readBody(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  // Destroying the request would take the socket with it, before the refusal is sent.
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length;
    checkSize(size);
    chunks.push(Buffer.from(chunk));
  }
  return Buffer.concat(chunks);
}

/** A request's JSON. `parsed` is what a framework's body parser made of it, if one has been at work. */
export async function requestBody(request: IncomingMessage, parsed: unknown): Promise<unknown> {
  checkSize(Number(request.headers['content-length'] ?? 0));
  const body = request.readableEnded ? parsed : await readBody(request);
  const text = typeof body === 'string' || Buffer.isBuffer(body) ? String(body) : (JSON.stringify(body) ?? '');
  checkSize(text.length);
  try {
    return JSON.parse(text);
  } catch {
    throw new Denial(400, 'the body is not JSON');
  }
}
