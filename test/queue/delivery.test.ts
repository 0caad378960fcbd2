import { loadProject } from '@rowpipe/runner/config';
import { startWorker } from '@rowpipe/runner/queue';
import { importer } from '@rowpipe/runner/run';
import { describe, expect, it, vi } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { csv, gate, HAS_SERVERS, ownTables, PATIENT, queuedProject, range, redisRelay, worker } from './support.ts';

const schema = ['create table log (n int)'];
const log = (length) => importer('log').fromSource(csv('n', ...range(length)));
const holdingAt = (number, held) => (row) => (Number(row.n) === number ? held.pass() : undefined);
const stored = async (database) => (await database.query('select n from log order by n')).map(({ n }) => n);
const until = (check) => vi.waitFor(check, PATIENT);

describe.runIf(HAS_SERVERS)('the order of chunks', { timeout: 90_000 }, () => {
  /** The chunk of `first` is held before it writes. The next has the same key, and the last another. */
  async function overtaking({ engine = 'postgres', tables, define, first, same, others }) {
    const held = gate();
    const keys = [others[0], first, same, others[1]];
    const source = csv('k,n', ...keys.map((key, at) => `${key},${at + 1}`));
    const things = define(importer('things').fromSource(source).map('n'))
      .keyedBy('k')
      .onDuplicate('update')
      .validate(holdingAt(2, held));
    const { run, database } = await queuedProject({ engine, schema: tables, importers: { things }, workers: 3 });
    const running = run({ chunkSize: 1 });
    const numbers = async () => (await database.query('select n from things order by n')).map(({ n }) => n);
    await until(async () => expect(await numbers()).toEqual([1, 4])).finally(held.open);
    expect(await running).toMatchObject({ inserted: 3, updated: 1 });
    expect(await numbers()).toEqual([1, 3, 4]);
  }

  it('holds for one number written in two ways, while other chunks overtake', () =>
    overtaking({
      tables: ['create table things (k int primary key, n int)'],
      define: (things) => things,
      ...{ first: '7', same: '007', others: ['1', '70'] },
    }));

  it.runIf(SQL_ENGINES.includes('mysql'))('holds for texts that the collation deems equal', () =>
    overtaking({
      engine: 'mysql',
      tables: ['create table things (k varchar(20) primary key, n int)'],
      define: (things) => things,
      ...{ first: 'Café', same: 'CAFE', others: ['tea', 'milk'] },
    }),
  );

  it('holds for a computed key', () =>
    overtaking({
      tables: ['create table things (k text primary key, n int)'],
      define: (things) => things.mapAndTransform('k', 'k', (text) => text.slice(0, 1)),
      ...{ first: 'b1', same: 'b2', others: ['a1', 'c1'] },
    }));

  it('holds for a related key', () =>
    overtaking({
      tables: [
        'create table kinds (id serial primary key, code int)',
        'insert into kinds (code) values (5), (6), (7)',
        'create table things (kind_id int primary key references kinds, n int)',
      ],
      define: (things) => things.relate('k', { table: 'kinds', match: 'code' }),
      ...{ first: '6', same: '06', others: ['5', '7'] },
    }));
});

describe.runIf(HAS_SERVERS)('delivery', { timeout: 90_000 }, () => {
  it('saves a chunk once when two workers have it at the same time, and when it comes again later', async () => {
    const [held, later] = [gate(), gate()];
    const importers = { log: log(4).afterRow(holdingAt(1, held)).afterRow(holdingAt(3, later)) };
    const { run, database, bull } = await queuedProject({ schema, importers });
    const running = run();
    await until(() => expect(held.arrivals).toBe(1));
    const [{ name, data }] = await bull.getActive();
    await bull.add(name, data);
    await until(() => expect(held.arrivals).toBe(2));
    held.open();
    await until(() => expect(later.arrivals).toBe(1));
    await bull.add(name, data);
    await until(async () => expect(await bull.getCompletedCount()).toBe(2)).finally(later.open);
    expect(await running).toMatchObject({ read: 4, inserted: 4 });
    expect(await stored(database)).toEqual(range(4));
  });

  it('saves a chunk once when its worker stalls and comes back', async () => {
    const held = gate();
    const importers = { log: log(2).afterRow(() => (held.arrivals === 0 ? held.pass() : undefined)) };
    const { run, database, project, address } = await queuedProject({ schema, importers, workers: 0 });
    const relay = await redisRelay();
    const stalling = await worker(project, { ...address, url: relay.url, stallMs: 500 });
    const running = run();
    await until(() => expect(held.arrivals).toBe(1));
    relay.cut();
    await worker(project, { ...address, stallMs: 2000 });
    const report = await running.finally(held.open);
    await stalling.close();
    expect(report).toMatchObject({ inserted: 2, notices: [{ message: expect.stringContaining('tried again') }] });
    expect(await stored(database)).toEqual([1, 2]);
  });

  it('reads only so far ahead of the workers', async () => {
    const held = gate();
    let read = 0;
    const source = {
      async *read() {
        for (read = 1; read <= 40; read++) yield { rows: [{ n: read }] };
      },
    };
    const importers = { log: importer('log').fromSource(source).afterRow(holdingAt(2, held)) };
    const { run, database, redis, keys } = await queuedProject({ schema, importers });
    const running = run({ chunkSize: 1, queue: { maxChunks: 3 } });
    await until(async () => expect(await stored(database)).toEqual([1, 3, 4]));
    await until(async () => expect(await redis.call('hkeys', (await keys('run:*:chunks'))[0])).toEqual(['2']));
    expect(read).toBeLessThan(15);
    held.open();
    expect(await running).toMatchObject({ inserted: 40 });
  });

  it('commits nothing after a cancellation, and counts the chunks that had overtaken', async () => {
    const held = gate();
    const { run, database, project, address } = await queuedProject({
      ...{ schema, workers: 1 },
      importers: { log: log(6).afterRow(holdingAt(3, held)) },
    });
    const second = await worker(project, address);
    const stop = new AbortController();
    const running = run({ signal: stop.signal }).catch((error) => error);
    await until(async () => expect(await stored(database)).toEqual([1, 2, 5, 6]));
    stop.abort();
    const error = await running.finally(held.open);
    await second.close();
    expect(error).toMatchObject({ code: 'CANCELLED', report: { status: 'cancelled', inserted: 4 } });
    await database.transaction((inner) => inner.query('lock table log'));
    expect(await stored(database)).toEqual([1, 2, 5, 6]);
  });

  it('tries a failing chunk again, but not for ever', async () => {
    let tries = 0;
    const failing = ({ n }) => {
      if (n === 3 && ++tries !== 2) throw new Error('the disk is on fire');
    };
    const { run } = await queuedProject({ schema, importers: { log: log(4).afterRow(failing) } });
    expect(await run()).toMatchObject({ inserted: 4 });
    await expect(run()).rejects.toMatchObject({
      message: expect.stringMatching(/chunk 2 failed 3 times.*on fire/),
      report: { inserted: 2 },
    });
    expect(tries).toBe(5);
  });

  it('fails when no worker comes, and takes its job back', async () => {
    const { run, bull, database } = await queuedProject({ schema, importers: { log: log(2) }, workers: 0 });
    await expect(run({ queue: { timeoutMs: 1000 } })).rejects.toThrow(/no worker has been on the queue/);
    expect(await bull.getWaitingCount()).toBe(0);
    expect(await ownTables(database)).toEqual([]);
  });

  it('fails when Redis stays away, or is not there', async () => {
    const { run, project } = await queuedProject({ schema, importers: { log: log(4) } });
    const relay = await redisRelay();
    const queue = { url: relay.url, timeoutMs: 1000 };
    const onProgress = ({ inserted }) => inserted > 0 && relay.cut();
    await expect(run({ queue, onProgress })).rejects.toMatchObject({
      code: 'CONNECTION_FAILED',
      report: { inserted: 2 },
    });
    await expect(run({ queue })).rejects.toMatchObject({ code: 'CONNECTION_FAILED' });
    await expect(startWorker(project, { url: relay.url })).rejects.toMatchObject({ code: 'CONNECTION_FAILED' });
  });

  it.each([
    ['importer differs', (database) => ({ database, importers: { log: log(1).map('n') } }), /importer log differs/],
    ['project lacks the importer', (database) => ({ database, importers: {} }), /has no importer log/],
    [
      'database is another',
      async () => ({ database: await freshDatabase('sqlite', ...schema), importers: { log: log(1) } }),
      /database is not the import's/,
    ],
  ])('refuses a worker whose %s', async (_, configOf, reason) => {
    const { run, database, address } = await queuedProject({ schema, importers: { log: log(2) }, workers: 0 });
    await worker(await loadProject(await configOf(database)), address);
    await expect(run({ queue: { attempts: 1 } })).rejects.toThrow(reason);
    expect(await stored(database)).toEqual([]);
  });

  it('refuses a job of a newer version, and drops one whose import has gone', async () => {
    const { project, address, bull } = await queuedProject({ schema, importers: { log: log(1) }, workers: 0 });
    const errors = [];
    await worker(project, { ...address, onError: ({ message }) => errors.push(message) });
    const job = { run: '0123456789abcdef', timeoutMs: 1000, importer: 'log', chunk: 1 };
    await bull.add('log', { ...job, version: 3 });
    await bull.add('log', { ...job, version: 1 });
    await until(() => expect(errors).toEqual([expect.stringMatching(/version 3/), expect.stringMatching(/dropped/)]));
  });

  it('drops the table of an import that died long ago, and no other', async () => {
    const left = (name, seenAt) => `create table rowpipe_queue_${name} as select 'run' as _id, '${seenAt}' as content`;
    const tables = [...schema, left('0'.repeat(16), 1), left('1'.repeat(16), Date.now())];
    const { run, database } = await queuedProject({ schema: tables, importers: { log: log(1) } });
    await run();
    expect(await ownTables(database)).toEqual([{ tablename: `rowpipe_queue_${'1'.repeat(16)}` }]);
  });
});
