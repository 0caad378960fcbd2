import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { checkArgument, is } from '@rowpipe/core';
import { badRequest } from './refusal.ts';
import { REPARSED } from './request-body.ts';
import { refusalResponse, streamOf } from './responses.ts';

/** How long the rest of a refused upload is discarded, so that its client gets to read the refusal. */
const LINGER_MS = 2000;

type NodeRequest = IncomingMessage | { readonly raw: IncomingMessage };
type NodeResponse = ServerResponse | { readonly raw: ServerResponse; hijack(): unknown };

function requestOf(message: IncomingMessage, parsed: unknown, signal: AbortSignal): Request {
  const { method = 'GET' } = message;
  const headers = new Headers();
  for (const [name, value = ''] of Object.entries(message.headers)) {
    if (!name.startsWith(':')) headers.set(name, String(value));
  }
  // Express takes the mount path off `url`.
  const path = Reflect.get(message, 'originalUrl') ?? message.url;
  const host = message.headers.host ?? message.headers[':authority'] ?? 'localhost';
  const origin = new URL(`${'encrypted' in message.socket ? 'https' : 'http'}://${host}`).origin;
  if (method === 'GET' || method === 'HEAD') return new Request(origin + path, { method, headers, signal });
  const wasRead = message.readableEnded && parsed !== undefined;
  const stream = (): ReadableStream => streamOf(message.iterator({ destroyOnReturn: false }));
  const body = !wasRead ? stream() : parsed instanceof Uint8Array ? parsed : JSON.stringify(parsed);
  const request = new Request(origin + path, { method, headers, signal, body, duplex: 'half' });
  if (typeof body === 'string') REPARSED.add(request);
  return request;
}

function discardRest(message: IncomingMessage): void {
  if (message.complete) return;
  const timer = setTimeout(() => message.socket?.destroy(), LINGER_MS).unref();
  message.once('end', () => clearTimeout(timer));
  message.removeAllListeners('readable').resume();
}

/**
 * Makes a handler fit node:http, Express and Fastify. `authorize` gets the server's own request as its `context`.
 *
 * @example
 * app.use('/imports', toNodeHandler(handler));
 */
export function toNodeHandler<Context>(
  handler: (request: Request, context: Context) => Promise<Response>,
): (request: NodeRequest, response: NodeResponse) => Promise<void> {
  checkArgument('toNodeHandler', 'the handler', handler, is.function);
  return async (given, reply) => {
    const message = ('hijack' in reply ? Reflect.get(given, 'raw') : given) as IncomingMessage;
    const target = 'hijack' in reply ? reply.raw : reply;
    if ('hijack' in reply) reply.hijack();
    const gone = new AbortController();
    target.once('close', () => gone.abort());
    const answer = async (): Promise<Response> => {
      try {
        return handler(requestOf(message, Reflect.get(given, 'body'), gone.signal), given as Context);
      } catch {
        return refusalResponse(badRequest('the request is malformed'));
      }
    };
    try {
      const { status, headers, body } = await answer();
      target.writeHead(status, Object.fromEntries(headers));
      discardRest(message);
      if (!body) return void target.end();
      const reader = body.getReader();
      // The pipeline would cancel the body only after its next chunk.
      const cancel = (): unknown => reader.cancel().catch(() => {});
      if (gone.signal.aborted) return void cancel();
      gone.signal.addEventListener('abort', cancel);
      await pipeline(async function* () {
        for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
      }, target);
    } catch {
      // A broken connection is the only way to tell that a body is incomplete.
      target.destroy();
    }
  };
}
