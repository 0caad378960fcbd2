import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@rowpipe/databases/connect';
import { expect, test, vi } from 'vitest';
import { rowpipe, startRowpipe } from '../support/cli.ts';
import { scratch } from '../support/files.ts';
import { folderWith, token, treeOf } from './mirror.ts';

test('serve and sync mirror a table and a folder from flags alone', async () => {
  const cwd = folderWith({ 'images/a.png': 'a' });
  const source = await connect(`sqlite:${join(cwd, 'shop.db')}`);
  await source.query('create table products as select 1 as id');
  await source.close();
  const env = { ROWPIPE_SYNC_TOKEN: token };
  const server = startRowpipe('serve shop.db --table products --folder images=images --port 0 --json'.split(' '), {
    cwd,
    env,
  });
  const { url } = await vi.waitFor(() => JSON.parse(server.output.stdout), 50_000);
  const pull = (...flags: string[]) =>
    rowpipe(['sync', url, 'copy.db', '--folder', 'images=copy', ...flags], { cwd, env });

  const plan = await pull('--dry-run');
  expect(plan.stdout).toMatch(/products +created +1 +1 +0 +0 +0\n.*1 new.*\n {2}would add a.png\nDry run/);
  expect([existsSync(join(cwd, 'copy.db')), existsSync(join(cwd, 'copy'))]).toEqual([false, false]);
  const done = await pull('--json', '--table', 'products=items');
  expect(JSON.parse(done.stdout)).toMatchObject({ status: 'completed', tables: [{ table: 'items', inserted: 1 }] });
  expect(treeOf(join(cwd, 'copy'))).toEqual({ 'a.png': 'a' });
  expect(await pull('--token', 'wrong')).toMatchObject({ code: 1, stderr: expect.stringContaining('401') });

  server.child.kill('SIGTERM');
  expect(await server.ended).toMatchObject({ code: 0, stderr: '' });
});

test('serve without a token is wrong usage', async () => {
  const { code, stderr } = await rowpipe(['serve', '--folder', 'a=.'], {
    cwd: scratch(),
    env: { ROWPIPE_SYNC_TOKEN: '' },
  });
  expect([code, stderr]).toEqual([2, expect.stringContaining('ROWPIPE_SYNC_TOKEN')]);
});

test("both commands take their options from the project's config", async () => {
  const config = (sync) => `export default ${JSON.stringify({ database: 'sqlite:shop.db', sync })};`;
  const there = folderWith({
    'images/a.png': 'a',
    'rowpipe.config.mjs': config({ server: { token, port: 0, tables: ['t'], folders: { images: 'images' } } }),
  });
  const source = await connect(`sqlite:${join(there, 'shop.db')}`);
  await source.query('create table t as select 1 as id');
  await source.close();
  const server = startRowpipe(['serve', '--config', there, '--json'], { cwd: scratch() });
  const { url } = await vi.waitFor(() => JSON.parse(server.output.stdout), 50_000);
  const client = { url, token, tables: ['t'], folders: { images: 'copy' } };
  const here = folderWith({ 'below/': '', 'rowpipe.config.mjs': config({ client }) });
  const { stdout } = await rowpipe(['sync', '--json'], { cwd: join(here, 'below') });
  expect(JSON.parse(stdout)).toMatchObject({ tables: [{ inserted: 1 }] });
  expect(treeOf(join(here, 'copy'))).toEqual({ 'a.png': 'a' });
});
