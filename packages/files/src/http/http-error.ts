import { RowpipeError } from '@rowpipe/core';
import type { HttpRequest, HttpResponse } from './http-request.ts';
import { wholeBody } from './response-body.ts';
import { isTransient, type RetryWait } from './retry-network.ts';

const DEFAULT_MAX_RETRY_WAIT_MS = 120_000;
const TRANSIENT_STATUSES = [408, 429, 500, 502, 503, 504];
const ACCEPTED = 202;
const EXPLANATION_LIMIT = { bytes: 16_384, name: 'nothing' };

/** The cause of an error that an HTTP status made. */
class HttpStatus extends Error {
  readonly status: number;
  readonly wait: RetryWait;

  constructor(status: number, wait: RetryWait) {
    super(`HTTP ${status}`);
    this.status = status;
    this.wait = wait;
  }
}

export function statusOf(error: unknown): number | undefined {
  return error instanceof Error && error.cause instanceof HttpStatus ? error.cause.status : undefined;
}

export function retryWaitOf(error: unknown): RetryWait {
  if (error instanceof Error && error.cause instanceof HttpStatus) return error.cause.wait;
  return isTransient(error) ? 'backoff' : 'never';
}

/** The milliseconds that `Retry-After` asks for. A date is measured on the server's own clock, where it tells it. */
export function retryAfterMs(retryAfter: string | undefined, serverDate: string | undefined): number | undefined {
  if (retryAfter === undefined) return undefined;
  if (/^\d+(\.\d+)?$/.test(retryAfter)) return Math.ceil(Number(retryAfter) * 1000);
  // The oldest of HTTP's date forms has no zone, and means GMT.
  const then = /^[a-z]{3}/i.test(retryAfter) ? Date.parse(`${retryAfter.replace(/ GMT$/, '')} GMT`) : Number.NaN;
  return Number.isNaN(then) ? undefined : Math.max(0, then - (Date.parse(serverDate ?? '') || Date.now()));
}

/** The error for a response that is not a success. After a redirect, `method` may differ from the request's. */
export async function httpError(
  response: HttpResponse,
  request: HttpRequest,
  method: HttpRequest['method'],
  secrets: string[],
): Promise<RowpipeError> {
  const { status, headers, name: source } = response;
  const { maxRetryWaitMs = DEFAULT_MAX_RETRY_WAIT_MS } = request;
  let wait: RetryWait = 'never';
  let hint: string | undefined;
  const asked = retryAfterMs(headers['retry-after'], headers.date);
  // Some APIs, such as GitHub's, mark a rate limit with 403 and Retry-After.
  const limited = status === 403 && asked !== undefined;
  // Asking again with a POST could start the work again.
  if (TRANSIENT_STATUSES.includes(status) || limited || (status === ACCEPTED && method === 'GET')) {
    if (asked === undefined || asked <= maxRetryWaitMs) wait = asked ?? 'backoff';
    else hint = `It asks for a wait of ${Math.ceil(asked / 1000)} s, which is more than maxRetryWaitMs.`;
  }
  if (status === ACCEPTED) hint ??= 'The content is not ready yet. Run again later, or raise retries.';
  if ((status === 401 || status === 403) && response.foreign && secrets.length > 0) {
    hint ??= `Credentials are sent only to ${(request.home ?? request.url).origin}.`;
  }
  const explanation = await explanationOf(response, secrets);
  const message = `the server answered ${`${status} ${response.statusText}`.trim()}${explanation ? `: ${explanation}` : ''}`;
  const failure = request.method === 'PUT' ? 'WRITE_FAILED' : 'READ_FAILED';
  const code = status === 404 || status === 410 ? 'NOT_FOUND' : failure;
  return new RowpipeError(code, message, { source, hint, cause: new HttpStatus(status, wait) });
}

/** The message in a JSON error body, without any secret that the server repeats. */
async function explanationOf({ body, headers }: HttpResponse, secrets: string[]): Promise<string | undefined> {
  if (!headers['content-type']?.includes('json')) return undefined;
  try {
    const { message, detail, error_description, error } = JSON.parse(String(await wholeBody(body, EXPLANATION_LIMIT)));
    const text = [message, detail, error_description, error?.message, error].find((one) => typeof one === 'string');
    if (text === undefined) return undefined;
    return secrets
      .reduce((shown, secret) => shown.replaceAll(secret, '***'), text)
      .replace(/\p{Cc}+/gu, ' ')
      .slice(0, 300);
  } catch {
    return undefined;
  }
}
