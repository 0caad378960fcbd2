import { setTimeout as sleep } from 'node:timers/promises';
import { numberParameter, type Visit } from './call.ts';

const LONGEST_WAIT_SECONDS = 60;

/** The parameter `wait`, in milliseconds. Read it before starting work, since it may be refused. */
export const waitOf = (visit: Visit): number => numberParameter(visit, 'wait', 0, LONGEST_WAIT_SECONDS) * 1000;

/** Reads something until it is no longer `running`, the time is up or the client has left. Another process may be at work. */
export async function polled<T>(
  { request }: Visit,
  waitMs: number,
  read: () => Promise<T>,
  running: (value: T) => boolean,
): Promise<T> {
  const deadline = Date.now() + waitMs;
  for (let pause = 10; ; pause = Math.min(100, pause * 1.5)) {
    const value = await read();
    if (!running(value) || Date.now() >= deadline || request.signal.aborted) return value;
    await sleep(pause);
  }
}
