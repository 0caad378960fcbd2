import { setTimeout as sleep } from 'node:timers/promises';
import { connect } from 'rowpipe';
import { expect, onTestFinished, test } from 'vitest';
import { rowpipe, startRowpipe } from '../support/cli.ts';
import { freshUrl } from '../support/databases.ts';

test.each(['sqlite', 'mysql'])(
  'runs into %s end equal to a source that changes, though they are killed',
  async (engine) => {
    const urls = [await freshUrl('postgres'), await freshUrl(engine)];
    const [source, target] = await Promise.all(urls.map((url) => connect(url)));
    onTestFinished(() => Promise.all([source.close(), target.close()]));
    await source.query(`create table t (id serial primary key, n integer, at timestamptz default now());
    insert into t (n, at) select 0, now() - interval '1 day' from generate_series(1, 5000)`);
    const args = ['copy', ...urls, '--table', 't', '--incremental', 'at', '--overlap', '1m'];

    // Each stamps its rows when it begins and commits a little later, so commits come out of order.
    let writing = true;
    const writers = [3, 40].map(async (pause) => {
      for (let turn = 1; writing && turn < 5000; turn++) {
        await source.transaction(async (inside) => {
          await inside.query('insert into t (n) values ($1)', [turn]);
          await inside.query('update t set n = n + 1, at = now() where id = $1', [(turn * 2 + pause) % 5000]);
          await sleep(pause);
        });
      }
    });
    const started = performance.now();
    expect((await rowpipe([...args, '--dry-run'])).code).toBe(0);
    const runMs = performance.now() - started;
    for (const share of [0.6, 0.8, undefined, 0.5, 0.7, 0.9, undefined]) {
      const { child, ended } = startRowpipe(args);
      if (share) await sleep(runMs * share).then(() => child.kill('SIGKILL'));
      const { code, stderr } = await ended;
      if (!share) expect([code, stderr]).toEqual([0, expect.any(String)]);
    }
    writing = false;
    await Promise.all(writers);
    expect((await rowpipe(args)).code).toBe(0);

    const all = 'select id, n from t order by id';
    expect(await target.query(all)).toEqual(await source.query(all));
  },
);
