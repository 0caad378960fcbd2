import type { IncomingMessage, ServerResponse } from 'node:http';
import { checkOptions } from '@rowpipe/core';
import { Denial, sendAnswer } from './answer.ts';
import { HANDLER_OPTIONS, type Offer, offerOf, type SyncHandlerOptions } from './handler-options.ts';
import { route } from './route.ts';

/** Takes the request and response of node:http or Express, or Fastify's request and reply. It never rejects. */
export type SyncHandler = (
  request: IncomingMessage | { readonly raw: IncomingMessage },
  response: ServerResponse | { readonly raw: ServerResponse; hijack(): unknown },
) => Promise<void>;

/** Digests have one length, so that the time taken tells nothing of the token, not even its length. */
async function isSameSecret(given: string, wanted: string): Promise<boolean> {
  const { hash, timingSafeEqual } = await import('node:crypto');
  return timingSafeEqual(hash('sha256', given, 'buffer'), hash('sha256', wanted, 'buffer'));
}

/** Throws unless the request passes the token and the user's own function, whichever are set. */
async function admit(request: IncomingMessage, { token, authorize }: SyncHandlerOptions): Promise<void> {
  const given = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1] ?? '';
  if (token !== undefined && !(await isSameSecret(given, token))) {
    throw new Denial(401, 'the token is missing or wrong', { 'www-authenticate': 'Bearer' });
  }
  if (authorize && (await authorize(request)) !== true) throw new Denial(403, 'the request is not allowed');
}

/**
 * Offers tables and folders to `sync`, under whatever path it is mounted.
 *
 * @example
 * app.use('/sync', syncHandler({ database, tables: ['products'], token: process.env.SYNC_TOKEN }));
 */
export function syncHandler(options: SyncHandlerOptions): SyncHandler {
  checkOptions('syncHandler', options, HANDLER_OPTIONS);
  return handlerOf(offerOf('syncHandler', options), { ...options });
}

export function handlerOf(offer: Offer, options: SyncHandlerOptions): SyncHandler {
  // A listener that throws must not end the server.
  const report = (error: unknown): Promise<void> =>
    Promise.resolve(error)
      .then(options.onError)
      .catch(() => {});
  return async (given, reply) => {
    const request = ('hijack' in reply ? Reflect.get(given, 'raw') : given) as IncomingMessage;
    const response = 'hijack' in reply ? reply.raw : reply;
    if ('hijack' in reply) reply.hijack();
    const gone = new AbortController();
    response.once('close', () => gone.abort());
    const gzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/i.test(String(request.headers['accept-encoding']));
    try {
      await admit(request, options);
      await sendAnswer(response, await route(offer, request, Reflect.get(given, 'body'), gone.signal), gzip);
    } catch (error) {
      const clientLeft = /^(CANCELLED|ABORT_ERR|ECONNRESET|ERR_STREAM_PREMATURE_CLOSE)$/.test(Object(error).code);
      const left = gone.signal.aborted && (clientLeft || error === gone.signal.reason);
      if (!(error instanceof Denial) && !left) await report(error);
      const { answer } =
        error instanceof Denial ? error : new Denial(500, 'the server could not answer; its log says why');
      if (response.headersSent) response.destroy();
      else await sendAnswer(response, answer, false);
    }
  };
}
