import { checkOptions, is, type OptionChecks, RowpipeError, untilAborted, windDown } from '@rowpipe/core';
import type { Job } from 'bullmq';
import { DEFAULT_PREFIX, loadedOf, type Project, QUEUE_ADDRESS, type QueueAddress } from '../../project/index.ts';
import { storedText } from '../../resume/index.ts';
import type { Answer, ChunkJob } from '../messages/chunk-format.ts';
import { connectionOf, KEYS, loadBullmq, QUEUE_NAME, type Redis, readyRedis, redisFailed } from '../messages/redis.ts';
import { JobRunner } from './job-runner.ts';

/** The options of `startWorker`. */
export interface WorkerOptions extends QueueAddress {
  /** How long this worker may be silent before its chunk goes to another; 30,000 by default. */
  readonly stallMs?: number;
  /** Called when a chunk is committed. Chunks are numbered from 1. */
  readonly onChunk?: (chunk: { readonly name: string; readonly chunk: number }) => unknown;
  /** Hears of failed and abandoned chunks, and of trouble with Redis. The worker goes on. */
  readonly onError?: (error: RowpipeError) => unknown;
}

/** A worker from `startWorker`. */
export interface QueueWorker {
  /** Finishes the current chunk, and disconnects from Redis. The project stays open. */
  close(): Promise<void>;
}

const WORKER_OPTIONS: OptionChecks<WorkerOptions> = {
  ...QUEUE_ADDRESS,
  stallMs: is.integer(500),
  onChunk: is.function,
  onError: is.function,
};

/** How long a worker waits for Redis to take an answer, or its leave. The import can do without both. */
const REDIS_GRACE_MS = 3000;

/**
 * Works on the chunks of a project's queued imports, one at a time, until it is closed.
 *
 * @example
 * const worker = await startWorker(await loadProject(), { url: 'redis://localhost' });
 * process.once('SIGTERM', () => worker.close());
 */
export async function startWorker(project: Project, options: WorkerOptions): Promise<QueueWorker> {
  checkOptions('startWorker', options, WORKER_OPTIONS);
  const { url, prefix = DEFAULT_PREFIX, stallMs = 30_000, onChunk, onError } = options;
  const runner = new JobRunner(loadedOf(project, 'startWorker'));
  await project.database();
  const { Worker } = await loadBullmq();
  const stop = new AbortController();
  let started = false;
  let current: Promise<void> | undefined;

  // A listener that throws must not cost a chunk its answer.
  const notify = (work: () => unknown): void => void (async () => work())().catch(() => {});
  const reportAnswer = ({ importer: name, chunk }: ChunkJob, answer: Answer | undefined): unknown => {
    const source = `${name}, chunk ${chunk}`;
    if (!answer) return onError?.(new RowpipeError('CANCELLED', 'dropped, since its import has ended', { source }));
    if (answer.kind === 'committed') return onChunk?.({ name, chunk });
    return answer.kind === 'failed' && onError?.(new RowpipeError(answer.error.code, answer.error.message, { source }));
  };
  const work = async ({ id, data: job }: Job<ChunkJob>): Promise<void> => {
    let fetched = false;
    const fetchBody = async (): Promise<string | undefined> => {
      const body = await untilAborted(redis.call('hget', KEYS.chunks(prefix, job.run), job.chunk), stop.signal);
      fetched = true;
      return (body as string | null) ?? undefined;
    };
    let answer = await runner.answer(job, fetchBody);
    if (stop.signal.aborted && !fetched) answer = { kind: 'handedBack' };
    notify(() => reportAnswer(job, answer));
    if (!answer) return;
    const key = KEYS.answers(prefix, job.run);
    const posted = [
      redis.call('hset', key, id as string, storedText(answer)),
      redis.call('pexpire', key, job.timeoutMs),
    ];
    await windDown(Promise.all(posted), REDIS_GRACE_MS);
  };

  const worker = new Worker<ChunkJob>(QUEUE_NAME, (job) => (current = work(job)), {
    connection: connectionOf(url, () => started),
    prefix,
    autorun: false,
    lockDuration: stallMs,
    stalledInterval: stallMs / 2,
    // A stalled job fails, and the import, which counts the attempts, makes the next one.
    maxStalledCount: 0,
    runRetryDelay: 1000,
    // In seconds. A wait for jobs that Redis never answers outlasts `close` by about this long.
    drainDelay: 1,
  });
  let lastTrouble = Number.NEGATIVE_INFINITY;
  const trouble = (error: unknown): void => {
    if (!started || stop.signal.aborted || performance.now() - lastTrouble < stallMs) return;
    lastTrouble = performance.now();
    notify(() => onError?.(redisFailed(url, error)));
  };
  worker.on('error', trouble);
  let redis: Redis;
  const showLife = (): Promise<unknown> => redis.call('set', KEYS.workers(prefix), 1, 'px', stallMs);
  try {
    redis = await readyRedis(worker);
    await showLife();
  } catch (error) {
    await windDown(worker.close(true));
    throw redisFailed(url, error);
  }
  started = true;
  const heartbeat = setInterval(() => redis.status === 'ready' && showLife().catch(trouble), stallMs / 4);
  worker.run().catch(trouble);

  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    stop.abort();
    await worker.pause(true);
    await current;
    clearInterval(heartbeat);
    // BullMQ's orderly close waits for Redis without end.
    await windDown(worker.close(redis.status !== 'ready'), REDIS_GRACE_MS);
    await current;
    redis.disconnect();
  };
  return { close: () => (closing ??= close()) };
}
