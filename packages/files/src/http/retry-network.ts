import { backoff, retrying } from '@rowpipe/core';
import { DEFAULT_RETRIES } from './network-options.ts';

const FIRST_WAIT_MS = 125;
const LONGEST_WAIT_MS = 10_000;
const TRANSIENT_CODES = /^(ECONNRESET|ECONNREFUSED|ECONNABORTED|ETIMEDOUT|EPIPE|EAI_AGAIN|E(NET|HOST)UNREACH)$/;

/** The wait that a failure calls for: milliseconds, `backoff` for the usual one, or `never`. */
export type RetryWait = number | 'backoff' | 'never';

export function isTransient(error: unknown): boolean {
  const { code, cause } = (error ?? {}) as { code?: unknown; cause?: unknown };
  return TRANSIENT_CODES.test(String(code)) || (cause !== undefined && isTransient(cause));
}

/** Tries a network operation again after each failure that `waitFor` allows, up to `retries` times. */
export function retryNetwork<T>(
  attempt: () => Promise<T>,
  waitFor: (error: unknown) => RetryWait,
  { retries = DEFAULT_RETRIES, signal }: { readonly retries?: number; readonly signal: AbortSignal },
): Promise<T> {
  const unlessAborted = (): Promise<T> => {
    signal.throwIfAborted();
    return attempt();
  };
  return retrying(unlessAborted, {
    signal,
    delayAfter(error, failures) {
      const wait = failures <= retries && !signal.aborted ? waitFor(error) : 'never';
      if (wait === 'never') return undefined;
      return wait === 'backoff' ? Math.min(LONGEST_WAIT_MS, backoff(failures, FIRST_WAIT_MS)) : wait;
    },
  });
}
