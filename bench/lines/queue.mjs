import { program } from '../contenders.mjs';
import { postgres, server } from '../databases.mjs';
import { orders } from '../inputs.mjs';
import { relational } from '../jobs.mjs';

/** The relational import. The time of a queued one includes starting and stopping its workers. */
async function queued(rows) {
  const [db, csv, redis] = [await postgres(), await orders(rows / 5), await server('ROWPIPE_TEST_REDIS_URL')];
  const { before, check } = relational(db, csv);
  return {
    job: { before, check, megabytes: 250 },
    alone: { command: program('queued', csv, db.url) },
    withWorkers: (workers) => ({ command: program('queued', csv, db.url, redis, String(workers)) }),
  };
}

export const QUEUE = {
  'Queued relational import, one worker': async ({ rows }) => {
    const { job, alone, withWorkers } = await queued(rows);
    return { most: 1.5, ...job, rowpipe: withWorkers(1), peers: { 'in the process': alone } };
  },
  'Queued relational import, two workers': async ({ rows }) => {
    const { job, withWorkers } = await queued(rows);
    return { ...job, rowpipe: withWorkers(2), peers: { 'one worker': withWorkers(1) } };
  },
};
