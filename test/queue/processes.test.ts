import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { connect } from '@rowpipe/databases/connect';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { DIST, rowpipe, startRowpipe } from '../support/cli.ts';
import { freshUrl } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { freshQueue, HAS_SERVERS, ownTables, PATIENT, range, redisRelay } from './support.ts';

const SCHEMA = `
  create table categories (id serial primary key, name text not null);
  create table tags (id serial primary key, name text not null unique);
  create table sales (
    id serial primary key, number int not null unique, category_id int not null references categories, price decimal(10, 2)
  );
  create table sale_tags (sale_id int references sales, tag_id int references tags, primary key (sale_id, tag_id))`;

/** The first worker to save the row HOLD_AT writes its pid to "held", and waits in mid-chunk for the file "go". */
const CONFIG = `
  import { existsSync, writeFileSync } from 'node:fs';
  import { setTimeout } from 'node:timers/promises';
  import { defineProject, importer } from '${pathToFileURL(join(DIST, 'index.js'))}';

  async function hold() {
    writeFileSync('held', String(process.pid));
    while (!existsSync('go')) await setTimeout(20);
  }
  const sales = importer('sales')
    .fromSource('sales.csv')
    .keyedBy('number')
    .onDuplicate('update')
    .map('number')
    .map('price')
    .relate('category', { table: 'categories', match: 'name', createIfMissing: true })
    .relateMany('tags', { table: 'tags', match: 'name', separator: '|', createIfMissing: true })
    .afterRow((_, { number }) => (number === process.env.HOLD_AT && !existsSync('held') ? hold() : undefined));
  export default defineProject({ database: process.env.DATABASE_URL, importers: { sales } });`;

const DIGEST = `
  select count(*)::int as sales, md5(string_agg(concat_ws(' ', number, price, c.id, c.name, l.tags), ',' order by number)),
    (select count(*)::int from categories) as categories, (select count(*)::int from tags) as tags
  from sales s join categories c on c.id = category_id left join (
    select sale_id, string_agg(name, '|' order by name) as tags from sale_tags join tags on id = tag_id group by 1
  ) l on sale_id = s.id`;

/** Now and then a row has a bad price, the key of a row in the chunk before, or a new category. */
function line(n) {
  const number = n % 19_997 === 0 ? n - 5001 : n;
  const category = n % 45_001 === 0 ? `rare ${n}` : `category ${n % 40}`;
  return `${number},${category},${n % 7001 === 0 ? 'x' : `${n % 500}.25`},t${n % 30}${n % 5 ? '' : '|extra'}`;
}

async function setUp(rows, holdAt) {
  const cwd = scratch();
  writeFileSync(join(cwd, 'rowpipe.config.mjs'), CONFIG);
  writeFileSync(join(cwd, 'sales.csv'), `number,category,price,tags\n${range(rows).map(line).join('\n')}\n`);
  const queue = await freshQueue();
  const flags = (url = queue.address.url) => ['--queue', url, '--queue-prefix', queue.address.prefix];
  const target = await freshTarget();
  const options = { cwd, env: { DATABASE_URL: target.url, HOLD_AT: String(holdAt) } };
  return {
    ...{ cwd, flags, options, database: target.database, queue },
    async startWorker(url = undefined) {
      const worker = startRowpipe(['worker', ...flags(url), '--stall-ms', '3000'], options);
      await vi.waitFor(() => expect(worker.output.stdout, worker.output.stderr).toContain('Waiting'), PATIENT);
      return worker;
    },
    holder: () => vi.waitFor(() => Number(readFileSync(join(cwd, 'held'), 'utf8').match(/\d+/)[0]), PATIENT),
    letGo: () => writeFileSync(join(cwd, 'go'), ''),
  };
}

async function freshTarget() {
  const url = await freshUrl('postgres');
  const database = await connect(url);
  onTestFinished(() => database.close());
  for (const statement of SCHEMA.split(';')) await database.query(statement);
  return { url, database };
}

const countOf = async (database) => (await database.query('select count(*)::int as n from sales'))[0].n;

describe.runIf(HAS_SERVERS)('worker processes', { timeout: 300_000 }, () => {
  it('give the in-process result for 200,000 related rows, with one of three killed and Redis cut off', async () => {
    const { cwd, flags, options, database, startWorker, holder } = await setUp(200_000, 32_500);
    const relay = await redisRelay();
    const reference = await freshTarget();
    const alone = rowpipe(['import', '--json', '--rejects', 'alone.csv'], {
      cwd,
      env: { DATABASE_URL: reference.url },
    });
    const workers = await Promise.all(range(3).map(() => startWorker(relay.url)));
    const importing = rowpipe(['import', '--json', '--rejects', 'queued.csv', ...flags(relay.url)], options);

    const pid = await holder();
    const [killed] = workers.splice(
      workers.findIndex(({ child }) => child.pid === pid),
      1,
    );
    killed.child.kill('SIGKILL');
    await vi.waitFor(async () => expect(await countOf(database)).toBeGreaterThan(130_000), {
      ...PATIENT,
      interval: 200,
      timeout: 200_000,
    });
    relay.cut();
    await vi.waitFor(() => {
      for (const { output } of workers) expect(output.stderr).toContain('Redis cannot be used');
    }, PATIENT);
    relay.mend();

    const [expected, queued] = (await Promise.all([alone, importing])).map(({ stdout }) => JSON.parse(stdout));
    const countsOf = ({ notices, durationMs, runs, runId, ...counts }) => counts;
    expect(countsOf(queued)).toEqual(countsOf(expected));
    expect(queued).toMatchObject({ status: 'completed', read: 200_000, updated: 10, rejected: 28 });
    expect(queued.notices).toContainEqual(expect.objectContaining({ message: expect.stringContaining('tried again') }));
    expect(readFileSync(join(cwd, 'queued.csv'), 'utf8')).toBe(readFileSync(join(cwd, 'alone.csv'), 'utf8'));
    expect(await database.query(DIGEST)).toEqual(await reference.database.query(DIGEST));
    expect(await ownTables(database)).toEqual([]);
    for (const { child } of workers) child.kill('SIGTERM');
    expect(await Promise.all(workers.map(({ ended }) => ended))).toMatchObject([{ code: 0 }, { code: 0 }]);
  });

  it('finish their chunk on SIGTERM, and a detached import can be followed and cancelled', async () => {
    const { flags, options, database, startWorker, holder, letGo } = await setUp(30, 15);
    const worker = await startWorker();
    const detached = await rowpipe(['import', '--chunk-size', '10', '--detach', '--json', ...flags()], options);
    const { status, report, pid } = JSON.parse(detached.stdout);
    onTestFinished(() => {
      if (readFileSync(report, 'utf8') === '') process.kill(pid, 'SIGKILL');
      rmSync(dirname(report), { recursive: true });
    });
    expect([detached.code, status]).toEqual([0, 'running']);
    await holder();
    worker.child.kill('SIGTERM');
    expect((await rowpipe(['runs', '1', '--json'], options)).stdout).toContain('"status":"running"');
    letGo();
    expect(await worker.ended).toMatchObject({ code: 0 });
    expect(await countOf(database)).toBe(20);
    expect(JSON.parse((await rowpipe(['cancel', '1', '--json'], options)).stdout)).toMatchObject({
      status: 'cancelled',
      inserted: 20,
    });
    await vi.waitFor(() => expect(readFileSync(report, 'utf8')).toContain('CANCELLED'), PATIENT);
  });

  it('stop although Redis is away', async () => {
    const { startWorker } = await setUp(1, 0);
    const relay = await redisRelay();
    const worker = await startWorker(relay.url);
    relay.cut();
    await vi.waitFor(() => expect(worker.output.stderr).toContain('Redis cannot be used'), PATIENT);
    worker.child.kill('SIGTERM');
    expect(await worker.ended).toMatchObject({ code: 0 });
  });

  it('drop the chunks of an import that died', async () => {
    const { flags, options, database, startWorker, queue } = await setUp(10, 0);
    const importing = startRowpipe(['import', '--timeout-ms', '2000', ...flags()], options);
    await vi.waitFor(async () => expect(await queue.bull.getWaitingCount()).toBe(1), PATIENT);
    importing.child.kill('SIGKILL');
    await vi.waitFor(async () => expect(await queue.keys('run:*')).toEqual([]), PATIENT);
    const worker = await startWorker();
    await vi.waitFor(() => expect(worker.output.stderr).toContain('its import has ended'), PATIENT);
    expect(await countOf(database)).toBe(0);
    expect((await rowpipe(['runs', '--json'], options)).stdout).toContain('interrupted');
  });

  it('are not needed for a refusal, which --detach shows in the foreground', async () => {
    const { flags, options } = await setUp(1, 0);
    const refused = await rowpipe(['import', '--detach', '--transaction', 'run', ...flags()], options);
    expect(refused).toMatchObject({ code: 2, stderr: expect.stringContaining('each worker has its own') });
  });
});
