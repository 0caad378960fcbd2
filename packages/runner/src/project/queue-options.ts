import { checkOptions, is, type OptionChecks } from '@rowpipe/core';

/** Where a queue is. An import and its workers must agree on both parts. */
export interface QueueAddress {
  /** `redis://[user:password@]host[:port][/database]`, or `rediss://` for TLS. */
  readonly url: string;
  /** What its keys in Redis begin with; `rowpipe` by default. Give each project its own. */
  readonly prefix?: string;
}

/** How an import uses its queue. */
export interface QueueOptions extends QueueAddress {
  /** How many chunks may be unfinished, 16 by default. It bounds what Redis holds, and how many workers get work. */
  readonly maxChunks?: number;
  /** How often a chunk is tried before it fails the run; 3 by default. */
  readonly attempts?: number;
  /**
   * How long the import waits without a worker or Redis, and how long its chunks stay after it dies; 60,000 by default.
   */
  readonly timeoutMs?: number;
}

export type QueueSettings = Required<QueueOptions>;

export const DEFAULT_PREFIX = 'rowpipe';

const isRedisUrl = (value: unknown): boolean =>
  typeof value === 'string' && /^rediss?:\/\/[^/?#]+(\/\d*)?$/.test(value) && URL.canParse(value);

export const QUEUE_ADDRESS: OptionChecks<QueueAddress> = {
  url: is.required(is.check('a URL such as redis://localhost:6379', isRedisUrl)),
  prefix: is.name,
};

const QUEUE_OPTIONS: OptionChecks<QueueOptions> = {
  ...QUEUE_ADDRESS,
  maxChunks: is.integer(1),
  attempts: is.integer(1),
  timeoutMs: is.integer(1000),
};

export function queueSettings(given: string | QueueOptions): QueueSettings {
  const options = typeof given === 'string' ? { url: given } : given;
  checkOptions('queue', options, QUEUE_OPTIONS);
  const { url, prefix = DEFAULT_PREFIX, maxChunks = 16, attempts = 3, timeoutMs = 60_000 } = options;
  return { url, prefix, maxChunks, attempts, timeoutMs };
}
