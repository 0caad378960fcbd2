import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadProject } from '@rowpipe/runner/config';
import { openHistory } from '@rowpipe/runner/history';
import { expect, onTestFinished, test, vi } from 'vitest';
import { userFolder } from '../examples/user-folder.ts';
import { freshQueue, PATIENT, REDIS, worker } from '../queue/support.ts';
import { rowpipe } from '../support/cli.ts';
import { openDatabase } from '../support/databases.ts';

// Release 1.0.0 wrote the fixtures, for the project in rowpipe.config.mjs. They are never renewed.
const fixture = (name: string) => new URL(`fixtures/${name}`, import.meta.url);

const ITEMS = [
  { name: 'A', cents: 150, day: '2021-12-25' },
  { name: 'B', cents: 200, day: '2021-05-04' },
  { name: 'C', cents: 123400, day: '2022-02-01' },
];

async function restored(path: string, dump: string) {
  const db = await openDatabase(`sqlite:${path}`);
  await db.query(readFileSync(fixture(dump), 'utf8'));
  return db;
}

async function projectFolder(dump: string) {
  const cwd = userFolder();
  cpSync(fixture('rowpipe.config.mjs'), join(cwd, 'rowpipe.config.mjs'));
  return { cwd, db: await restored(join(cwd, 'shop.db'), dump) };
}

test('an import with built-in converters, killed under the last release, resumes and joins its history', async () => {
  const { cwd, db } = await projectFolder('killed-import.sql');
  mkdirSync(join(cwd, '.rowpipe'));
  await restored(join(cwd, '.rowpipe/history.db'), 'history.sql');
  expect(await db.query('select * from items')).toEqual(ITEMS.slice(0, 2));

  const otherOptions = await rowpipe(['import', '--resume', '--chunk-size', '2'], { cwd });
  expect(otherOptions.stderr).toContain('the option --chunk-size changed');
  expect(await rowpipe(['import', '--resume', '--chunk-size', '1'], { cwd })).toMatchObject({ code: 0 });
  expect(await db.query('select * from items')).toEqual(ITEMS);

  const history = openHistory(`sqlite:${join(cwd, '.rowpipe/history.db')}`);
  onTestFinished(() => history.close());
  expect((await history.runs()).map(({ status }) => status)).toEqual(['completed', 'failed', 'interrupted']);
});

test('a history that nobody asked for does not stop an import, where it cannot be opened', async () => {
  const { cwd, db } = await projectFolder('queued-job.sql');
  writeFileSync(join(cwd, '.rowpipe'), 'a file in the place of the folder');
  const report = JSON.parse((await rowpipe(['import', '--json'], { cwd })).stdout);
  expect(report.notices).toContainEqual(expect.objectContaining({ code: 'HISTORY_UNAVAILABLE' }));
  expect(await db.query('select * from items')).toEqual(ITEMS);
});

test.runIf(REDIS)("a job that the last release queued is worked by today's worker", async () => {
  const { cwd, db } = await projectFolder('queued-job.sql');
  const { id, name, data, body } = JSON.parse(readFileSync(fixture('queued-job.json'), 'utf8'));
  const { address, bull, redis } = await freshQueue();
  const key = `${address.prefix}:run:${data.run}`;
  await redis.call('hset', `${key}:chunks`, data.chunk, body);
  await bull.add(name, data, { jobId: id });

  const project = await loadProject(join(cwd, 'rowpipe.config.mjs'));
  onTestFinished(() => project.close());
  await worker(project, address);
  const answer = await vi.waitUntil(() => redis.call('hget', `${key}:answers`, id), PATIENT);
  expect(JSON.parse(answer)).toMatchObject({ kind: 'committed' });
  expect(await db.query('select * from items')).toEqual(ITEMS);
});
