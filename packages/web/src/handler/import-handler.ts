import { checkOptions, is, messageOf } from '@rowpipe/core';
import { loadedOf, type Project } from '@rowpipe/runner/project';
import { allowTrusted, isCrossSite } from '../http/cross-site.ts';
import { forbidden, notFound, Refusal } from '../http/refusal.ts';
import { refusalResponse, respond } from '../http/responses.ts';
import { ROUTES } from '../routes/routes.ts';
import { removeExpired } from '../uploads/upload-store.ts';
import { authorized } from './call.ts';
import { type ImportHandlerOptions, settingsOf } from './handler-options.ts';
import { matchPath } from './route.ts';
import { Service } from './service.ts';

const [SHORTEST_SWEEP_MS, LONGEST_SWEEP_MS] = [1000, 10 * 60_000];

/** Answers a request. It never rejects. */
export interface ImportHandler<Context = unknown> {
  (request: Request, context?: Context): Promise<Response>;
  /** Waits for the imports that this process is running, or cancels them. The project stays open. */
  close(options?: { readonly cancel?: boolean }): Promise<void>;
}

async function answer(service: Service, request: Request, context: unknown): Promise<Response> {
  const url = new URL(request.url);
  const match = matchPath(ROUTES, url.pathname);
  if (!match) throw notFound('route');
  const allow = match.routes.map(({ method }) => method).join(', ');
  if (request.method === 'OPTIONS') return respond(null, { allow }, 204);
  const route = match.routes.find(({ method }) => method === request.method);
  if (!route) {
    const response = refusalResponse(new Refusal('METHOD_NOT_ALLOWED', `this route takes ${allow}`));
    response.headers.set('allow', allow);
    return response;
  }
  const visit = { service, request, context, query: url.searchParams, id: match.id };
  if (route.access === 'public') return route.answer(visit);
  // Reads are refused too: an export costs work, and may number the rows that have no id.
  if (isCrossSite(request, service.settings.origins))
    throw new Refusal('CROSS_SITE', 'the request is from another site');
  if (route.access === 'list') return route.answer(visit);
  const call = await authorized(visit, route.access, match.name);
  if (!call) throw forbidden();
  return route.answer(call);
}

/**
 * Serves a project's importers over HTTP, with the element `<rowpipe-import>`, below whatever path it is mounted.
 *
 * @example
 * const handler = importHandler(project, {
 *   authorize: async (request) => {
 *     const user = await userOf(request);
 *     return user && { scope: { tenant_id: user.tenantId } };
 *   },
 * });
 */
export function importHandler<Context = unknown>(
  project: Project,
  options: ImportHandlerOptions<Context>,
): ImportHandler<Context> {
  const loaded = loadedOf(project, 'importHandler');
  const settings = settingsOf(options as ImportHandlerOptions, loaded);
  const service = new Service(loaded, settings);
  const sweep = (): unknown => removeExpired(settings).catch((error) => service.report(error));
  const sweeper = setInterval(sweep, Math.min(LONGEST_SWEEP_MS, Math.max(SHORTEST_SWEEP_MS, settings.expiresAfterMs)));
  sweeper.unref();
  sweep();

  const failure = (error: unknown): Response => {
    if (error instanceof Refusal) return refusalResponse(error);
    service.report(error);
    const message = settings.exposeErrors ? messageOf(error) : 'the server could not answer; its log says why';
    return refusalResponse(new Refusal('INTERNAL_ERROR', message));
  };
  const handler = async (request: Request, context?: Context): Promise<Response> =>
    allowTrusted(request, await answer(service, request, context).catch(failure), settings.origins);
  const close: ImportHandler['close'] = async (closing = {}) => {
    checkOptions('close', closing, { cancel: is.boolean });
    clearInterval(sweeper);
    await service.close(closing.cancel === true);
  };
  return Object.assign(handler, { close });
}
