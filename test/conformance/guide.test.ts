import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { workspace } from '../cli/workspace.ts';
import { DIST } from '../support/cli.ts';

const GUIDE = readFileSync(new URL('../../docs/guides/own-adapter.md', import.meta.url), 'utf8');

/** A project with the guide's programs as its files. */
function project(files = {}) {
  const here = workspace({ 'package.json': '{"type":"module"}', ...files });
  mkdirSync(here.path('node_modules'));
  symlinkSync(dirname(DIST), here.path('node_modules/rowpipe'), 'junction');
  for (const [, name, code] of GUIDE.matchAll(/^```js title="(.+)"\n([\s\S]*?)^```/gm)) {
    writeFileSync(here.path(name), code);
  }
  return here;
}

test("the guide's adapters pass its checks under node:test", async () => {
  const { cwd } = project();
  const words = ['--test-reporter=tap', 'ltsv.test.mjs'];
  const { stdout } = await promisify(execFile)(process.execPath, words, { cwd, env: { ...process.env, TMPDIR: cwd } });
  expect(stdout).toContain('# pass 25\n# fail 0\n');
});

test("the guide's commands write and read its format, and a bad line is rejected with its place", async () => {
  const here = project({ 'products.csv': 'id,name\n1,Zoë\n2,at 9:30\n', 'bad.ltsv': 'id:1\r\noops' });
  for (const [, line] of GUIDE.matchAll(/^npx rowpipe (.+)/gm)) expect(await here.run(line)).toMatchObject({ code: 0 });
  expect(String(gunzipSync(here.bytes('products.ltsv.gz')))).toBe('id:1\tname:Zoë\nid:2\tname:at 9:30\n');
  expect(JSON.parse(here.read('products.json'))).toEqual([
    { id: '1', name: 'Zoë' },
    { id: '2', name: 'at 9:30' },
  ]);

  const piped = await here.run('copy - - --from ltsv --to ltsv --encoding latin1', [], Buffer.from('a:é', 'latin1'));
  expect(piped.stdout).toBe('a:é\n');
  expect((await here.run('copy bad.ltsv out.json')).stderr).toContain('bad.ltsv, line 2: "oops" is not LTSV');
});
