import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { from } from 'rowpipe';
import { describe, expect, test, vi } from 'vitest';
import { workspace } from '../cli/workspace.ts';
import { openTransaction } from '../conformance/probes.ts';
import { startRowpipe } from '../support/cli.ts';
import { ENGINES, SQL_ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { webServer } from '../support/loopback.ts';
import { csvOf, freshTarget, PATIENCE, rowsUpTo } from './target.ts';

const SERVERS = SQL_ENGINES.filter((engine) => engine !== 'sqlite');
const long = (rows) => rows.map((row) => ({ ...row, name: row.name.padEnd(40, 'x') }));
const CSV = csvOf(long(rowsUpTo(40_000)));

function start(line: string, ...more: string[]) {
  const cwd = scratch();
  const env = { TMPDIR: cwd, NODE_DISABLE_COMPILE_CACHE: '1' };
  return { ...startRowpipe([...line.split(' '), ...more], { cwd, env }), files: () => readdirSync(cwd) };
}

/** The pipe holds little, so once it has taken all this the run is under way. */
async function midway(line: string) {
  const run = start(`copy - ${line} --from csv --json`);
  await new Promise((resolve) => run.child.stdin.write(CSV, resolve));
  return run;
}

async function interrupt({ child, ended }) {
  child.kill('SIGINT');
  const { code, stdout } = await ended;
  const report = JSON.parse(stdout);
  expect([code, report.status]).toEqual([1, 'cancelled']);
  return report;
}

describe.each(ENGINES)('on %s', (engine) => {
  test('SIGINT leaves exactly the committed rows that the report counts', async () => {
    const target = await freshTarget(engine);
    const run = await midway(`${target.url} --table items --transaction row`);
    const { inserted } = await interrupt(run);
    expect(inserted).toBeGreaterThan(0);
    await target.expectOnly(inserted);
    expect(run.files()).toEqual([]);
  });

  test('SIGKILL in the middle of an overwrite leaves the old rows, and the next run works', async () => {
    const target = await freshTarget(engine);
    const run = await midway(`${target.url} --table items --mode overwrite`);
    run.child.kill('SIGKILL');
    await run.ended;
    await from(rowsUpTo(3)).to(target.saver());
    // MongoDB's staged collection stays until its lease has run out.
    if (engine === 'mongodb') expect(await target.ids()).toEqual([0, 1, 2, 3]);
    else await target.expectOnly(3);
    expect(run.files()).toEqual([]);
  });

  test('SIGINT ends an export whose output nobody reads', async () => {
    const target = await freshTarget(engine);
    await from(long(rowsUpTo(20_000))).to(target.saver());
    const { child, output } = start(`copy ${target.url} - --table items --to ndjson`);
    await once(child.stdout, 'data');
    child.stdout.pause();
    child.kill('SIGINT');
    await vi.waitFor(() => expect(output.stderr).toMatch(/^Cancelled/), PATIENCE);
    await vi.waitFor(() => expect(child.exitCode).toBe(1), PATIENCE);
    await target.idle();
  });
});

describe.each(SERVERS)('on %s', (engine) => {
  async function blocked() {
    const target = await freshTarget(engine);
    const other = await openTransaction(target.db);
    await other.query("insert into items values (2, 'other')");
    const run = start(`copy - ${target.url} --table items --from csv --json`);
    run.child.stdin.end(csvOf(rowsUpTo(3)));
    await target.untilWaiting(1);
    return { target, other, run };
  }

  test('SIGINT ends a run that waits for a lock, and takes its statement off the server', async () => {
    const { target, other, run } = await blocked();
    expect(await interrupt(run)).toMatchObject({ inserted: 0 });
    await target.untilWaiting(0);
    await other.rollback();
    await target.expectOnly();
  });

  test('the statement of a run that was killed while it waited for a lock stores nothing later', async () => {
    const { target, other, run } = await blocked();
    run.child.kill('SIGKILL');
    await run.ended;
    await other.rollback();
    await target.expectOnly();
  });

  test('SIGINT ends a slow query, on the server too, and leaves no file', async () => {
    const target = await freshTarget(engine);
    const [query, running] = {
      postgres: [
        'select pg_sleep(40)',
        "pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'",
      ],
      mysql: ['select sleep(40)', "information_schema.processlist where db = database() and state = 'User sleep'"],
    }[engine];
    const run = start(`copy ${target.url} out.csv --json --query`, query);
    await vi.waitFor(async () => expect(await target.db.query(`select 1 from ${running}`)).toHaveLength(1), PATIENCE);
    await interrupt(run);
    expect(run.files()).toEqual([]);
    await target.idle();
  });
});

test('SIGINT ends a run that waits for an SQLite file that another program is writing', async () => {
  const target = await freshTarget('sqlite');
  const other = await openTransaction(target.db);
  await other.query("insert into items values (2, 'other')");
  const { origin, requests } = await webServer((_request, response) => response.end(csvOf(rowsUpTo(3))));
  const run = start(`copy ${origin}/items.csv ${target.url} --json`);
  await vi.waitFor(() => expect(requests).toHaveLength(1), PATIENCE);
  // SQLite does not show who waits. The outcome is the same if the signal comes sooner.
  await sleep(300);
  expect(await interrupt(run)).toMatchObject({ inserted: 0 });
  await other.rollback();
  await target.expectOnly();
});

test('SIGKILL leaves the old file, and the next write to its folder clears the unfinished one', async () => {
  const here = workspace({ 'out.csv': 'old\n' });
  const run = await midway(here.path('out.csv'));
  run.child.kill('SIGKILL');
  await run.ended;
  expect([here.read('out.csv'), here.list()]).toEqual(['old\n', [expect.stringMatching(/\.tmp$/), 'out.csv']]);
  await here.run('copy out.csv next.csv');
  expect(here.list()).toEqual(['next.csv', 'out.csv']);
});
