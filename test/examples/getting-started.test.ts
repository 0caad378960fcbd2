import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { from, xlsxReader } from 'rowpipe';
import { expect, test } from 'vitest';
import { readProjectFile } from '../package/checkout.ts';
import { rowpipe } from '../support/cli.ts';
import { userFolder } from './user-folder.ts';

const PAGE = readProjectFile('docs/guides/first-import.md');

const blocks = (language) =>
  [...PAGE.matchAll(/^```(\w+).*\n([\s\S]*?)^```/gm)].filter((match) => match[1] === language).map((match) => match[2]);

const REJECTED = PAGE.match(/^rejected: .*\n/gm).join('');

test('the files and commands of "A first import" do what the page says', async () => {
  const cwd = userFolder();
  const run = (line) => rowpipe(line.replace('npx rowpipe ', '').trim().split(' '), { cwd });
  const [inspect, , load, feedBack, exportAll] = blocks('sh');
  writeFileSync(join(cwd, 'products.csv'), blocks('csv')[0]);
  writeFileSync(join(cwd, 'tables.mjs'), blocks('js')[0]);
  writeFileSync(join(cwd, 'rowpipe.config.ts'), blocks('ts')[0]);

  expect(await run(inspect)).toMatchObject({ code: 0, stderr: expect.stringContaining('taken for a title') });
  expect((await run(load)).stderr).toContain('there is no table "categories". Create it first');
  execFileSync(process.execPath, ['tables.mjs'], { cwd });
  expect(await run(load)).toMatchObject({ code: 3, stderr: expect.stringContaining(REJECTED) });

  const rejects = join(cwd, 'rejects.csv');
  const fixes = { ';12,5O;': ';12,50;', ';31.02.': ';28.02.', '\n;Rake': '\n00416;Rake' };
  const fix = (text, [bad, good]) => text.replace(bad, good);
  writeFileSync(rejects, Object.entries(fixes).reduce(fix, readFileSync(rejects, 'utf8')));
  expect(await run(feedBack)).toMatchObject({ code: 0 });

  expect(await run(exportAll)).toMatchObject({ code: 0 });
  expect((await from(xlsxReader(join(cwd, 'products.xlsx'))).toArray()).map(Object.values)).toEqual([
    ['00412', 'Kettle', 24.9, '2026-04-03', 'Kitchen'],
    ['00413', 'Stove', 1299, '2026-04-05', 'Kitchen'],
    ['00414', 'Spade', 12.5, '2026-04-06', 'Garden'],
    ['00415', 'Hose', 18, '2026-02-28', 'Garden'],
    ['00416', 'Rake', 7.25, '2026-04-07', 'Garden'],
  ]);
  expect((await run('import --file products.xlsx')).stderr).toContain('5 rows read, 5 unchanged');
});
