import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_RETRIES } from './network-options.ts';

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 10_000;
const PASSING_FAULTS = /^(ECONNRESET|ECONNREFUSED|ECONNABORTED|ETIMEDOUT|EPIPE|EAI_AGAIN|E(NET|HOST)UNREACH)$/;

/** The wait that a failure calls for: milliseconds, `backoff` for the usual one, or `never`. */
export type RetryWait = number | 'backoff' | 'never';

export function isPassingFault(error: unknown): boolean {
  const { code, cause } = (error ?? {}) as { code?: unknown; cause?: unknown };
  return PASSING_FAULTS.test(String(code)) || (cause !== undefined && isPassingFault(cause));
}

export async function retrying<T>(
  attempt: () => Promise<T>,
  waitFor: (error: unknown) => RetryWait,
  { retries = DEFAULT_RETRIES, signal }: { readonly retries?: number; readonly signal: AbortSignal },
): Promise<T> {
  for (let failures = 0; ; failures++) {
    signal.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      const wait = failures < retries && !signal.aborted ? waitFor(error) : 'never';
      if (wait === 'never') throw error;
      const backoff = Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** failures) * (0.5 + Math.random() / 2);
      await sleep(wait === 'backoff' ? backoff : wait, undefined, { signal });
    }
  }
}
