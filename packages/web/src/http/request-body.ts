import { checkOptions, messageOf, type OptionChecks } from '@rowpipe/core';
import { badRequest, Refusal } from './refusal.ts';

const MOST_JSON_BYTES = 1024 * 1024;
const LONGEST_SILENCE_MS = 60_000;

/** Requests whose body a framework has parsed, and the adapter has written as JSON again. */
export const REPARSED = new WeakSet<Request>();

/** The bytes of a body. It throws `tooLarge` before the first if the declared length passes the limit. */
export async function* bodyChunks(request: Request, limit: number, tooLarge: Refusal): AsyncGenerator<Buffer> {
  if (Number(request.headers.get('content-length')) > limit) throw tooLarge;
  const reader = request.body?.getReader();
  if (!reader) return;
  let size = 0;
  let stalled = false;
  const timer = setTimeout(() => {
    stalled = true;
    reader.releaseLock();
  }, LONGEST_SILENCE_MS);
  const failure = (): never => {
    throw stalled ? new Refusal('UPLOAD_STALLED', 'the body stopped arriving') : badRequest('the body was cut off');
  };
  try {
    for (;;) {
      const { done, value } = await reader.read().catch(failure);
      if (done) return;
      timer.refresh();
      size += value.length;
      if (size > limit) throw tooLarge;
      yield Buffer.from(value.buffer, value.byteOffset, value.length);
    }
  } finally {
    clearTimeout(timer);
    // Cancelling would make some servers close the socket before the refusal is sent.
    reader.releaseLock();
  }
}

/** A JSON object with only the known members. No body counts as `{}`. */
export async function jsonBody<T extends object>(request: Request, checks: OptionChecks<T>): Promise<T> {
  const tooLarge = new Refusal('BODY_TOO_LARGE', 'the body is too large', { max: MOST_JSON_BYTES });
  const chunks: Buffer[] = [];
  for await (const chunk of bodyChunks(request, MOST_JSON_BYTES, tooLarge)) chunks.push(chunk);
  try {
    const body = JSON.parse(Buffer.concat(chunks).toString() || '{}');
    checkOptions('the body', body, checks);
    return body;
  } catch (error) {
    throw badRequest(messageOf(error));
  }
}
