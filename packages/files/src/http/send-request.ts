import type { IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream';
import { RowpipeError, toRowpipeError } from '@rowpipe/core';
import { httpError, retryWaitOf } from './http-error.ts';
import type { HttpRequest, HttpResponse, RequestBody } from './http-request.ts';
import { basicAuthorization, decodePart, httpUrl, showUrl } from './http-url.ts';
import { DEFAULT_TIMEOUT_MS } from './network-options.ts';
import { contentEncodingOf, responseBody } from './response-body.ts';
import { retryNetwork } from './retry-network.ts';
import { timedOut } from './time-limit.ts';

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];

/** What each attempt starts with. After a 303 the server has acted, so only the request for its answer is repeated. */
interface Start {
  url: URL;
  method: NonNullable<HttpRequest['method']>;
  body: RequestBody | undefined;
}

const startOf = ({ url, method = 'GET', body }: HttpRequest): Start => ({ url, method, body });

/** Any success will do for a PUT. Otherwise it must bring the content: 202 only promises it, and 206 is a part. */
const succeeded = ({ method }: HttpRequest, status: number): boolean =>
  method === 'PUT' ? status >= 200 && status < 300 : [200, 201, 203, 204].includes(status);

export function jsonBody(json: string): RequestBody {
  const bytes = Buffer.from(json);
  return { type: 'application/json', size: bytes.length, chunks: () => [bytes] };
}

/** Gives a successful response, which the caller closes. Failures before its body are retried. */
export function openResponse(request: HttpRequest): Promise<HttpResponse> {
  const start = startOf(request);
  return retryNetwork(() => followRedirects(request, start), retryWaitOf, request);
}

/** Gives what `read` makes of a successful response. A transfer that breaks off within it is retried too. */
export function sendRequest<T>(request: HttpRequest, read: (response: HttpResponse) => Promise<T>): Promise<T> {
  const start = startOf(request);
  const attempt = async (): Promise<T> => {
    const response = await followRedirects(request, start);
    return read(response).finally(response.close);
  };
  return retryNetwork(attempt, retryWaitOf, request);
}

async function followRedirects(request: HttpRequest, start: Start): Promise<HttpResponse> {
  const { home = request.url } = request;
  let { url, method, body } = start;
  const password = decodePart(home.password);
  const own: Record<string, string> = {};
  if (home.username || password) own.authorization = basicAuthorization(decodePart(home.username), password);
  for (const [name, value] of Object.entries(request.headers ?? {})) own[name.toLowerCase()] = value;

  for (let redirects = 0; ; redirects++) {
    const foreign = url.origin !== home.origin;
    const source = showUrl(url);
    if (foreign && body) {
      throw new RowpipeError('UNSAFE_OPERATION', `the request's body is sent only to ${home.origin}`, { source });
    }
    const response = await exchange({ ...request, url, method, body, headers: foreign ? {} : own }, foreign);
    const { status, headers } = response;
    if (succeeded(request, status)) return response;
    if (!REDIRECTS.includes(status) || headers.location === undefined) {
      const tokens = Object.values(own).map((value) => value.replace(/^\w+ /, ''));
      const secrets = [...tokens, password, ...(request.secrets ?? [])];
      const queried = [...home.searchParams].filter(([name]) => /key|token|secret|sig|pass|auth/i.test(name));
      secrets.push(...queried.map(([, value]) => value));
      throw await httpError(response, request, method, secrets.filter(Boolean)).finally(response.close);
    }
    response.close();
    // Node reads headers as Latin-1, and servers that put a raw name there mean UTF-8.
    const next = httpUrl(
      headers.location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`),
      url,
    );
    if (!next) throw new RowpipeError('UNSAFE_OPERATION', 'it redirects to something other than HTTP', { source });
    if (redirects === MAX_REDIRECTS) throw new RowpipeError('READ_FAILED', 'it redirects too many times', { source });
    url = next;
    if (status === 303 && method !== 'GET') {
      [method, body] = ['GET', undefined];
      Object.assign(start, { url, method, body });
    }
  }
}

async function exchange(request: HttpRequest, foreign: boolean): Promise<HttpResponse> {
  const { url, method, body, ca, signal, accept = '*/*', timeoutMs = DEFAULT_TIMEOUT_MS } = request;
  const name = showUrl(url);
  const transport = url.protocol === 'https:' ? await import('node:https') : await import('node:http');
  const headers = {
    'user-agent': 'rowpipe',
    'accept-encoding': 'gzip',
    accept,
    ...(body && { 'content-type': body.type }),
    ...request.headers,
    ...(body && { 'content-length': body.size }),
  };
  const options = { method, headers, ca, signal, timeout: timeoutMs, ...request.guard?.connectionFor(url) };
  const incoming = await new Promise<IncomingMessage>((resolve, reject) => {
    const outgoing = transport.request(url.origin + url.pathname + url.search, options, (response) => {
      outgoing.off('timeout', giveUp).setTimeout(0);
      resolve(response.on('error', () => {}));
    });
    const giveUp = (): unknown => outgoing.destroy(timedOut(timeoutMs));
    outgoing.on('error', reject).on('timeout', giveUp);
    outgoing.on('close', () => reject(new Error('the server closed the connection without an answer')));
    if (body) pipeline(body.chunks(), outgoing, (error) => error && reject(error));
    else outgoing.end();
  }).catch((error) => {
    throw toRowpipeError(error, 'CONNECTION_FAILED', { source: name });
  });
  const length = contentEncodingOf(incoming) ? undefined : incoming.headers['content-length'];
  return {
    url,
    name,
    foreign,
    status: incoming.statusCode ?? 0,
    statusText: incoming.statusMessage ?? '',
    headers: incoming.headers,
    size: length === undefined ? undefined : Number(length),
    body: responseBody(incoming, timeoutMs, name),
    close: () => void (incoming.complete ? incoming.resume() : incoming.destroy()),
  };
}
