import { importError, messageOf, RowpipeError, untilAborted } from '@rowpipe/core';
import type { RedisOptions } from 'bullmq';

export const QUEUE_NAME = 'chunks';
const CONNECT_MS = 30_000;

/** What is used of BullMQ's connection. Only `call` is the same in all its releases. */
export interface Redis {
  readonly status: string;
  call(command: string, ...values: (string | number | Buffer)[]): Promise<unknown>;
  disconnect(): void;
}

/** A queue or worker. From BullMQ 6 on, it is the backend that has the connection. */
interface Connected {
  readonly client?: Promise<unknown>;
  getBackend?(): { readonly client: Promise<unknown> };
  waitUntilReady(): Promise<unknown>;
}

export async function loadBullmq(): Promise<typeof import('bullmq')> {
  try {
    return await import('bullmq');
  } catch (cause) {
    throw importError('bullmq ioredis', cause);
  }
}

/** The keys beside BullMQ's own. Each expires unless a living process renews it. */
export const KEYS = {
  /** A hash of a run's unfinished chunks. */
  chunks: (prefix: string, run: string): string => `${prefix}:run:${run}:chunks`,
  /** A hash of the workers' answers, by job. */
  answers: (prefix: string, run: string): string => `${prefix}:run:${run}:answers`,
  /** It exists while some worker is alive. */
  workers: (prefix: string): string => `${prefix}:workers`,
};

/** Until `started`, a lost connection is not made again, so a wrong address fails at once. */
export function connectionOf(address: string, started: () => boolean): RedisOptions {
  const { protocol, hostname, port, username, password, pathname } = new URL(address);
  return {
    host: hostname.replace(/^\[|\]$/g, ''),
    port: Number(port || 6379),
    username: decodeURIComponent(username) || undefined,
    password: decodeURIComponent(password) || undefined,
    db: Number(pathname.slice(1)),
    tls: protocol === 'rediss:' ? {} : undefined,
    keepAlive: 10_000,
    // Disconnecting a socket that is closed already keeps the process alive for this long.
    disconnectTimeout: 50,
    retryStrategy: (times) => (started() ? Math.min(times * 100, 2000) : null),
  };
}

/** BullMQ's connection once it is ready. Its own promise also resolves for one that was closed, or never. */
export async function readyRedis(owner: Connected): Promise<Redis> {
  const connecting = Promise.all([(owner.getBackend?.() ?? owner).client, owner.waitUntilReady()]);
  // BullMQ 5 also gives the connection on which a worker waits for jobs.
  const [redis, waiting] = (await untilAborted(connecting, AbortSignal.timeout(CONNECT_MS))) as [Redis, Redis?];
  if (redis.status !== 'ready' || (waiting && waiting.status !== 'ready')) throw new Error('the connection was closed');
  return redis;
}

export function redisFailed(url: string, cause: unknown): RowpipeError {
  return new RowpipeError('CONNECTION_FAILED', `Redis cannot be used: ${messageOf(cause)}`, { source: url, cause });
}
