import { is, type OptionCheck, type OptionChecks } from '@rowpipe/core';

export interface NetworkOptions {
  /** How long the server may stay silent, in milliseconds; 30 seconds by default. */
  readonly timeoutMs?: number;
  /** How often to try again after a failure that may pass; 3 by default. */
  readonly retries?: number;
}

export interface HttpOptions extends NetworkOptions {
  /** Sent only to the origin that they were given for, whatever redirects and links say. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The longest `Retry-After` to wait for, in milliseconds; 2 minutes by default. A longer one is a failure. */
  readonly maxRetryWaitMs?: number;
  /** The certificates to trust in place of Node's, as PEM text. */
  readonly ca?: string;
}

export const DEFAULT_TIMEOUT_MS = 30_000;
export const DEFAULT_RETRIES = 3;

/** Past this, a timer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const milliseconds = (least: number): OptionCheck =>
  is.check(
    `a whole number from ${least} to ${LONGEST_TIMER_MS}`,
    (value) => is.integer(least).accepts(value) && (value as number) <= LONGEST_TIMER_MS,
  );

const isHeader = ([name, value]: [string, unknown]): boolean =>
  /^[\w!#$%&'*+.^`|~-]+$/.test(name) && typeof value === 'string' && /^[\t -~\x80-\xff]*$/.test(value);

export const NETWORK_OPTIONS: OptionChecks<NetworkOptions> = { timeoutMs: milliseconds(1), retries: is.integer(0) };

export const HTTP_OPTIONS: OptionChecks<HttpOptions> = {
  ...NETWORK_OPTIONS,
  headers: is.check(
    'a plain object of header names and one-line texts',
    (value) =>
      is.object.accepts(value) && !(Symbol.iterator in Object(value)) && Object.entries(Object(value)).every(isHeader),
  ),
  maxRetryWaitMs: milliseconds(0),
  ca: is.string,
};

/** The HTTP options among a factory's others. */
export function httpOptionsOf({ headers, timeoutMs, retries, maxRetryWaitMs, ca }: HttpOptions): HttpOptions {
  return { headers, timeoutMs, retries, maxRetryWaitMs, ca };
}
