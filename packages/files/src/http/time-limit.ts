export function timedOut(timeoutMs: number): Error {
  const message = `the server was silent for ${timeoutMs} ms (the option timeoutMs allows it longer)`;
  return Object.assign(new Error(message), { code: 'ETIMEDOUT' });
}

/** Settles like `work`, unless that takes too long. */
export async function withinTime<T>(work: Promise<T>, timeoutMs: number): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_resolve, reject) => {
    // After a long synchronous task timers run before sockets are read, so the socket gets one more turn.
    timer = setTimeout(() => setImmediate(() => reject(timedOut(timeoutMs))), timeoutMs);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
