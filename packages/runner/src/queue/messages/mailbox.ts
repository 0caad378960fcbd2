import { RowpipeError, windDown } from '@rowpipe/core';
import type { Queue } from 'bullmq';
import type { QueueSettings } from '../../project/index.ts';
import { storedValue } from '../../resume/index.ts';
import type { Answer, ChunkJob } from './chunk-format.ts';
import { connectionOf, KEYS, loadBullmq, QUEUE_NAME, type Redis, readyRedis, redisFailed } from './redis.ts';

/** An import's side of Redis. While Redis is away, its methods do nothing; they throw once that has lasted too long. */
export class Mailbox {
  readonly #settings: QueueSettings;
  readonly #queue: Queue<ChunkJob>;
  readonly #redis: Redis;
  readonly #chunks: string;
  readonly #answers: string;
  readonly #renewal: NodeJS.Timeout;
  #failingSince: number | undefined;
  #unmannedSince: number | undefined;

  static async open(settings: QueueSettings, run: string): Promise<Mailbox> {
    const { url, prefix, timeoutMs } = settings;
    const { Queue } = await loadBullmq();
    let started = false;
    const connection = { ...connectionOf(url, () => started), enableOfflineQueue: false, maxRetriesPerRequest: 0 };
    const queue = new Queue<ChunkJob>(QUEUE_NAME, {
      connection: { ...connection, commandTimeout: timeoutMs },
      prefix,
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    // Each command reports its own failure.
    queue.on('error', () => {});
    try {
      const redis = await readyRedis(queue);
      started = true;
      return new Mailbox(settings, run, queue, redis);
    } catch (error) {
      await windDown(queue.close());
      throw redisFailed(url, error);
    }
  }

  private constructor(settings: QueueSettings, run: string, queue: Queue<ChunkJob>, redis: Redis) {
    this.#settings = settings;
    this.#queue = queue;
    this.#redis = redis;
    this.#chunks = KEYS.chunks(settings.prefix, run);
    this.#answers = KEYS.answers(settings.prefix, run);
    this.#renewal = setInterval(() => this.#renew().catch(() => {}), settings.timeoutMs / 4);
  }

  #renew(): Promise<unknown> {
    return this.#redis.call('pexpire', this.#chunks, this.#settings.timeoutMs);
  }

  async #try<T>(work: () => Promise<T>): Promise<T | undefined> {
    const began = performance.now();
    try {
      const result = await work();
      // A Redis that is full still answers questions, so it takes a write to show that all is well.
      if (result === true) this.#failingSince = undefined;
      return result;
    } catch (error) {
      this.#failingSince ??= began;
      if (performance.now() - this.#failingSince < this.#settings.timeoutMs) return undefined;
      throw redisFailed(this.#settings.url, error);
    }
  }

  /** Whether it is known to have arrived. Sending it again under the same id does no harm. */
  async send(id: string, job: ChunkJob, body: Buffer): Promise<boolean> {
    const sent = await this.#try(async () => {
      await Promise.all([this.#redis.call('hset', this.#chunks, job.chunk, body), this.#renew()]);
      await this.#queue.add(job.importer, job, { jobId: id });
      return true;
    });
    return sent === true;
  }

  /** The answers that have come since the last call, by job. */
  async answers(): Promise<Map<string, Answer>> {
    const answers = new Map<string, Answer>();
    await this.#try(async () => {
      const fields = await this.#redis.call('hgetall', this.#answers);
      const list = (Array.isArray(fields) ? fields : Object.entries(fields as object).flat()) as string[];
      for (let at = 0; at < list.length; at += 2) answers.set(list[at], await storedValue<Answer>(list[at + 1]));
      if (answers.size > 0) await this.#redis.call('hdel', this.#answers, ...answers.keys());
    });
    return answers;
  }

  async forget(chunk: number): Promise<void> {
    await this.#try(() => this.#redis.call('hdel', this.#chunks, chunk));
  }

  /** Gives the jobs that have left the queue. Throws if there has been no worker for too long. */
  async check(ids: readonly string[]): Promise<string[]> {
    const { url, prefix, timeoutMs } = this.#settings;
    let gone: string[] = [];
    let manned = true;
    await this.#try(async () => {
      const states = await Promise.all(ids.map((id) => this.#queue.getJobState(id)));
      gone = ids.filter((_, at) => states[at] === 'unknown');
      manned = (await this.#redis.call('exists', KEYS.workers(prefix))) === 1;
      return true;
    });
    this.#unmannedSince = manned ? undefined : (this.#unmannedSince ?? performance.now());
    if (this.#unmannedSince === undefined || performance.now() - this.#unmannedSince < timeoutMs) return gone;
    throw new RowpipeError('CONNECTION_FAILED', `no worker has been on the queue for ${timeoutMs / 1000} s`, {
      source: url,
      hint: 'Start one in the same project, with: rowpipe worker',
    });
  }

  /** Takes back the jobs that no worker has begun. What this cannot remove expires, or is dropped by a worker. */
  async close(ids: readonly string[]): Promise<void> {
    clearInterval(this.#renewal);
    const removals = ids.map((id) => this.#queue.remove(id));
    await windDown(Promise.allSettled([...removals, this.#redis.call('del', this.#chunks, this.#answers)]));
    await windDown(this.#queue.close());
    this.#redis.disconnect();
  }
}
