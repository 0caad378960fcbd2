import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { loadProject } from '@rowpipe/runner/config';
import { startWorker } from '@rowpipe/runner/queue';
import { Queue } from 'bullmq';
import { onTestFinished } from 'vitest';
import { freshDatabase } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { LOOPBACK, listen } from '../support/loopback.ts';

export const REDIS = process.env.ROWPIPE_TEST_REDIS_URL as string;
export const HAS_SERVERS = Boolean(REDIS && process.env.ROWPIPE_TEST_POSTGRES_URL);
export const PATIENT = { timeout: 60_000, interval: 20 };

/** A queue of the test's own, whose keys are removed when it ends. */
export async function freshQueue() {
  const prefix = `rowpipe-test-${randomBytes(6).toString('hex')}`;
  const bull = new Queue('chunks', { connection: { url: REDIS }, prefix });
  const redis = await (bull.getBackend?.() ?? bull).client;
  const keys = (pattern = '*'): Promise<string[]> => redis.call('keys', `${prefix}:${pattern}`);
  onTestFinished(async () => {
    for (const key of await keys()) await redis.del(key);
    await bull.close();
  });
  return { address: { url: REDIS, prefix }, bull, redis, keys };
}

/** A way to Redis that can be cut. */
export async function redisRelay() {
  const target = new URL(REDIS);
  let open = true;
  const server = createServer((near) => {
    if (!open) return near.destroy();
    const far = connect(Number(target.port || 6379), target.hostname).on('error', () => near.destroy());
    near.on('close', () => far.destroy());
    near.pipe(far).pipe(near);
  });
  const { port, sockets } = await listen(server);
  return {
    url: Object.assign(new URL(REDIS), { host: `${LOOPBACK}:${port}` }).href,
    cut() {
      open = false;
      for (const socket of sockets) socket.destroy();
    },
    mend() {
      open = true;
    },
  };
}

export function csv(...lines: string[]) {
  const path = join(scratch(), 'source.csv');
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

export const range = (length: number) => Array.from({ length }, (_, at) => at + 1);

export async function worker(project, options) {
  const started = await startWorker(project, options);
  onTestFinished(() => started.close());
  return started;
}

/** A project on a new database, with workers in this process. */
export async function queuedProject({ engine = 'postgres', schema, importers, workers = 2, config = {} }) {
  const database = await freshDatabase(engine, ...schema);
  const project = await loadProject({ database, importers, ...config });
  const queue = await freshQueue();
  for (const _ of range(workers)) await worker(project, queue.address);
  const run = (options = {}, names = undefined) =>
    project.import(names, { chunkSize: 2, ...options, queue: { ...queue.address, ...options.queue } });
  return { database, project, run, ...queue };
}

/** The counts, rejects and stored rows of an import in the process, and of the same import through a queue. */
export async function bothWays({ engine = 'postgres', schema, importers, queries, options = {} }) {
  const outcomeOf = async (database, run) => {
    const rejects = [];
    const onReject = ({ origin, problems }) => rejects.push({ line: origin.line, raw: origin.raw, problems });
    const { status, read, inserted, updated, unchanged, skipped, rejected, deleted, notices } = await run({
      ...{ chunkSize: 2, maxErrors: 1000, onReject },
      ...options,
    });
    const rows = await Promise.all(queries.map((sql) => database.query(sql)));
    return [{ status, read, inserted, updated, unchanged, skipped, rejected, deleted, rejects, rows }, notices];
  };
  const alone = await freshDatabase(engine, ...schema);
  const project = await loadProject({ database: alone, importers });
  const [expected] = await outcomeOf(alone, (all) => project.import(undefined, all));
  const { database, run } = await queuedProject({ engine, schema, importers, workers: 3 });
  const [queued, notices] = await outcomeOf(database, run);
  return { expected, queued, notices: notices.map(({ message }) => message) };
}

/** Holds up whoever calls `pass`, until it is opened. */
export function gate() {
  let open = () => {};
  const opened = new Promise<void>((resolve) => {
    open = resolve;
  });
  const state = {
    arrivals: 0,
    open,
    pass() {
      state.arrivals++;
      return opened;
    },
  };
  return state;
}

export const ownTables = (database) =>
  database.query("select tablename from pg_tables where tablename like 'rowpipe%'");
