/** Milliseconds on a steady clock. The global `performance` would load a dozen modules at start-up. */
export const now = (): number => process.uptime() * 1000;

/** Settles like `work`, or rejects with the signal's reason as soon as it aborts. */
export function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

/** Waits a short time for cancelled work to end, and ignores its result. It does not wait for work that goes on. */
export async function windDown(work: Promise<unknown> | undefined, graceMs = 1000): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const grace = new Promise((resolve) => {
    timer = setTimeout(resolve, graceMs);
  });
  await Promise.race([work?.catch(() => {}), grace]);
  clearTimeout(timer);
}

/** A controller that aborts with `signal`, if there is one, or on demand. Aborting it removes its listener. */
export function linked(signal: AbortSignal | undefined): AbortController {
  const stop = new AbortController();
  const follow = (): void => stop.abort(signal?.reason);
  signal?.addEventListener('abort', follow);
  stop.signal.addEventListener('abort', () => signal?.removeEventListener('abort', follow));
  if (signal?.aborted) follow();
  return stop;
}
