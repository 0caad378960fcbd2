import { execFile } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { workspace } from '../cli/workspace.ts';
import { DIST } from '../support/cli.ts';

const GUIDE = readFileSync(new URL('../../docs/reference/adapters.md', import.meta.url), 'utf8');
const kebab = (name: string) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** A project with the guide's blocks as its files. What a block declares, it imports from the file of that name. */
function project(files = {}) {
  const here = workspace({ 'package.json': '{"type":"module"}', ...files });
  mkdirSync(here.path('node_modules'));
  symlinkSync(dirname(DIST), here.path('node_modules/rowpipe'), 'junction');
  for (const [, name, block] of GUIDE.matchAll(/^```ts\n\/\/ (\S+)\.ts\n([\s\S]*?)^```/gm)) {
    const code = block.replace(/^declare const (\w+).*/gm, (_, one) => `import { ${one} } from './${kebab(one)}.js';`);
    writeFileSync(here.path(`${name}.js`), ts.transpile(code, { target: ts.ScriptTarget.ESNext }));
  }
  return here;
}

test("the guide's adapters pass its checks under node:test", async () => {
  const { cwd } = project();
  const words = ['--test-reporter=tap', 'ltsv.test.js'];
  const { stdout } = await promisify(execFile)(process.execPath, words, { cwd, env: { ...process.env, TMPDIR: cwd } });
  expect(stdout).toContain('# pass 25\n# fail 0\n');
});

test("the guide's commands write and read its format, and a bad line is rejected with its place", async () => {
  const here = project({ 'people.csv': 'id,name\n1,Zoë\n2,at 9:30\n', 'bad.ltsv': 'id:1\r\noops' });
  for (const [, line] of GUIDE.matchAll(/^rowpipe (.+)/gm)) expect(await here.run(line)).toMatchObject({ code: 0 });
  expect(String(gunzipSync(here.bytes('people.ltsv.gz')))).toBe('id:1\tname:Zoë\nid:2\tname:at 9:30\n');
  expect(JSON.parse(here.read('people.json'))).toEqual([
    { id: '1', name: 'Zoë' },
    { id: '2', name: 'at 9:30' },
  ]);

  const piped = await here.run('copy - - --from ltsv --to ltsv --encoding latin1', [], Buffer.from('a:é', 'latin1'));
  expect(piped.stdout).toBe('a:é\n');
  expect((await here.run('copy bad.ltsv out.json')).stderr).toContain('bad.ltsv, line 2: "oops" is not LTSV');
});
