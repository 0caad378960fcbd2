import { setTimeout as sleep } from 'node:timers/promises';

export interface RetryPolicy {
  /**
   * The milliseconds to wait before the next attempt, or nothing to give up and throw the error. `failures` counts
   * from 1. It may also clean up after the attempt that failed.
   */
  delayAfter(error: unknown, failures: number): Promise<number | undefined> | number | undefined;
  /** Ends a wait early. */
  readonly signal?: AbortSignal;
}

/** Calls `attempt` until it succeeds or the policy gives up. */
export async function retrying<T>(attempt: () => T | Promise<T>, { delayAfter, signal }: RetryPolicy): Promise<T> {
  for (let failures = 1; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      const delay = await delayAfter(error, failures);
      if (delay === undefined) throw error;
      if (delay > 0) await sleep(delay, undefined, { signal });
    }
  }
}

/** A wait that doubles with each failure. It is partly random, so that rivals do not try again in step. */
export function backoff(failures: number, firstMs: number): number {
  return 2 ** (failures - 1) * firstMs * (1 + Math.random());
}
