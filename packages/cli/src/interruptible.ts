import { once } from 'node:events';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** npx and npm pass on a signal that the terminal has already sent, so one Ctrl-C can arrive twice. */
const ECHO_MS = 1000;

export async function untilInterrupted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}

/** Runs work with a signal that Ctrl-C or SIGTERM aborts. Asking again ends the process without waiting. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  let firstAsked: number | undefined;
  const release = (): void => {
    for (const name of SIGNALS) process.off(name, interrupt);
  };
  const interrupt = (name: NodeJS.Signals): void => {
    firstAsked ??= performance.now();
    stop.abort();
    if (performance.now() - firstAsked < ECHO_MS) return;
    release();
    process.kill(process.pid, name);
  };
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await work(stop.signal);
  } finally {
    release();
  }
}
