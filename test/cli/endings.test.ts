import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { BIN, startRowpipe } from '../support/cli.ts';
import { needProgram } from '../support/programs.ts';
import { workspace } from './workspace.ts';

const ROWS = Array.from({ length: 60_000 }, (_, id) => `${id},${'name'.repeat(10)}\n`).join('');
const CSV = `id,name\n${ROWS}`;

/** Starts a copy from standard input. The pipe holds little, so once it has taken all this the run is under way. */
async function midway(cwd: string, ...args: string[]) {
  const run = startRowpipe(['copy', '-', ...args], { cwd });
  await new Promise((resolve) => run.child.stdin.write(CSV, resolve));
  return run;
}

describe.each(['SIGINT', 'SIGTERM'] as const)('%s', (signal) => {
  test('rolls a table back', async () => {
    const here = workspace();
    here.sql('shop.db', 'create table people (id integer, name text)', "insert into people values (-1, 'kept')");
    const { child, ended } = await midway(here.cwd, 'shop.db', '--table', 'people', '--mode', 'overwrite');
    child.kill(signal);
    const { code, stderr } = await ended;
    expect(code).toBe(1);
    expect(stderr).toMatch(/^Cancelled: [1-9][\d,]+ rows read in .*; nothing was written\n$/);
    expect([here.list(), here.sql('shop.db', 'select name from people')]).toEqual([['shop.db'], [{ name: 'kept' }]]);
  });

  test('leaves no file behind, even when it comes twice as under npx', async () => {
    const here = workspace();
    const { child, ended } = await midway(here.cwd, 'out.json', '--json');
    child.kill(signal);
    child.kill('SIGINT');
    expect(JSON.parse((await ended).stdout)).toMatchObject({ status: 'cancelled', error: { code: 'CANCELLED' } });
    expect(here.list()).toEqual([]);
  });
});

test('a closed pipe ends the copy quietly, although its source has not ended', async () => {
  const { child, ended } = startRowpipe(['copy', '-', '-']);
  child.stdin.write(CSV);
  await once(child.stdout, 'data');
  child.stdout.destroy();
  child.stdin.write(ROWS);
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
});

const script = process.platform === 'linux' && needProgram('script', 'apt-get install bsdutils');

test.runIf(script)('a terminal shows the progress, and then only the summary', async () => {
  const here = workspace();
  const command = `mkfifo in && "${process.execPath}" "${BIN}" copy in out.json --from csv`;
  const env = { ...process.env, TERM: 'xterm' };
  const terminal = spawn(script as string, ['-qec', command, '/dev/null'], { cwd: here.cwd, env });
  onTestFinished(() => void terminal.kill());
  let screen = '';
  terminal.stdout.on('data', (text) => {
    screen += text;
  });
  await vi.waitFor(() => expect(here.list()).toContain('in'), 30_000);
  const feed = spawn('tee', ['in'], { cwd: here.cwd, stdio: ['pipe', 'ignore', 'ignore'] });
  onTestFinished(() => void feed.kill());
  feed.stdin.write('a,b\n');
  await vi.waitFor(() => {
    feed.stdin.write('1,2\n');
    expect(screen).toMatch(/\d rows? {2}[\d,]+ rows\/s/);
  }, 30_000);
  feed.stdin.end();

  expect(await once(terminal, 'close')).toEqual([0, null]);
  expect(screen.split('\x1b[2K').at(-1)).toMatch(/^\d+ rows? read, \d+ inserted in .*\r\n$/);
});
