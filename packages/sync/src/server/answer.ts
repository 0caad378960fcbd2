import type { ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { PROTOCOL_VERSION, SILENCE_MS } from '../protocol/limits.ts';

export interface Answer {
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly json?: object;
  readonly stream?: { readonly type: string; readonly parts: AsyncGenerator<string | Buffer> };
}

/** A request that is turned down. Its message is the only kind that a client gets to see. */
export class Denial extends Error {
  readonly answer: Answer;

  constructor(status: number, message: string, headers?: Answer['headers']) {
    super(message);
    this.answer = { status, headers, json: { message } };
  }
}

/** A stream that fails before its first part throws with nothing sent; a later failure cuts the connection. */
export async function sendAnswer(response: ServerResponse, answer: Answer, gzip: boolean): Promise<void> {
  const { status = 200, json, stream } = answer;
  const headers = { ...answer.headers, 'cache-control': 'no-store', 'rowpipe-sync': String(PROTOCOL_VERSION) };
  if (!stream) {
    response.writeHead(status, { ...headers, ...(json && { 'content-type': 'application/json' }) });
    return void response.end(json && JSON.stringify(json));
  }
  const { type, parts } = stream;
  try {
    const first = await parts.next();
    const all = async function* (): AsyncGenerator<string | Buffer> {
      if (!first.done) yield first.value;
      yield* parts;
    };
    const packer = gzip ? (await import('node:zlib')).createGzip({ level: 3 }) : undefined;
    response.writeHead(status, { ...headers, 'content-type': type, ...(packer && { 'content-encoding': 'gzip' }) });
    // A client that stops reading would otherwise hold a snapshot for ever.
    response.setTimeout(SILENCE_MS, () => response.destroy());
    await (packer ? pipeline(all, packer, response) : pipeline(all, response));
  } finally {
    await parts.return(undefined);
  }
}
