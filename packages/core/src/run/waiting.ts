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

/** Gives work that was told to stop a moment to do so, whatever its outcome. Work that ignores that is left. */
export async function windDown(work: Promise<unknown> | undefined, graceMs = 1000): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const grace = new Promise((resolve) => {
    timer = setTimeout(resolve, graceMs);
  });
  await Promise.race([work?.catch(() => {}), grace]);
  clearTimeout(timer);
}
