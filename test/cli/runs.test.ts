import { expect, it } from 'vitest';
import { BOOKS, SCHEMA } from '../runner/history/support.ts';
import { startRowpipe } from '../support/cli.ts';
import { workspace } from './workspace.ts';

function project(more = '') {
  const config = `
import { defineProject, importer } from 'rowpipe';
const books = importer('books').fromSource('books.csv').map('Title', 'title').map('Price', 'price')
  .relate('Author', { table: 'authors', match: 'name', as: 'author_id' });
const on = { batch: () => process.env.TELL && console.log('saving') };
export default defineProject({ database: 'sqlite:shop.db', importers: { books }, on, ${more} });`;
  const files = workspace({ 'rowpipe.config.mjs': config, 'books.csv': BOOKS });
  files.sql('shop.db', ...SCHEMA);
  return files;
}

/** An import that has its transaction open, and waits for more rows on standard input. */
async function liveImport(cwd: string) {
  const live = startRowpipe(['import', 'books', '--file', '-'], { cwd, env: { TELL: 'yes' } });
  live.child.stdin.write(`Title,Price,Author\n${'A,1,Li\n'.repeat(30_000)}`);
  await expect.poll(() => live.output.stdout, { timeout: 50_000 }).toContain('saving');
  return live;
}

it('shows a run by cause, writes its rejects, retries and prunes it', async () => {
  const { run, sql, read } = project();
  expect(await run('import --max-errors 3')).toMatchObject({ code: 3 });
  expect(read('.rowpipe/.gitignore')).toBe('*\n');
  expect((await run('runs')).stdout).toMatch(/^1 .* import books +completed +4 +1 +3 /m);
  expect((await run('runs 1')).stdout).toMatch(/2 rows: Author .*\n +line 3 "Bo", line 5 "Al"\n +1 row: Price/);
  expect((await run('runs 1 --rejects -')).stdout).toMatch(/^Title,Price,Author,_line,_error\s+B,2,Bo,3,/);
  sql('shop.db', "insert into authors values (2, 'Bo')");
  expect(JSON.parse((await run('retry 1 --json')).stdout)).toMatchObject({ runId: 2, inserted: 1, rejected: 2 });
  expect(await run('runs --keep 0')).toMatchObject({ code: 2 });
  expect((await run('runs --prune --keep 0 --json')).stdout).toBe('{"removed":2}\n');
});

it('cancels a run in another process, also where that holds the file of the history', async () => {
  const { run, sql, cwd, list } = project("history: 'sqlite:shop.db'");
  const live = await liveImport(cwd);
  expect(await run('cancel 1')).toMatchObject({ code: 0, stdout: expect.stringContaining('Run 1 is cancelled') });
  expect(await live.ended).toMatchObject({ code: 1 });
  expect(sql('shop.db', 'select * from books')).toEqual([]);
  expect(list()).toEqual(['books.csv', 'rowpipe.config.mjs', 'shop.db']);
});

it('shows a killed run as interrupted', async () => {
  const { run, cwd } = project();
  const live = await liveImport(cwd);
  live.child.kill('SIGKILL');
  await live.ended;
  expect(await run('cancel 1')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('its status is interrupted'),
  });
});

it('records nothing where the history is turned off', async () => {
  const { run, list } = project('history: false');
  await run('import --max-errors 3');
  expect(list()).not.toContain('.rowpipe');
  expect(await run('runs')).toMatchObject({ code: 2, stderr: expect.stringContaining('keeps no history') });
});
