import type { IncomingMessage, ServerResponse } from 'node:http';
import { checkOptions } from '@rowpipe/core';
import { admit } from './admit.ts';
import { Denial, sendAnswer } from './answer.ts';
import { HANDLER_OPTIONS, type Offer, offerOf, type SyncHandlerOptions } from './handler-options.ts';
import { route } from './route.ts';

/** Takes the request and response of node:http or Express, or Fastify's request and reply. It never rejects. */
export type SyncHandler = (
  request: IncomingMessage | { readonly raw: IncomingMessage },
  response: ServerResponse | { readonly raw: ServerResponse; hijack(): unknown },
) => Promise<void>;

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
      .then(
        () => {},
        () => {},
      );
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
