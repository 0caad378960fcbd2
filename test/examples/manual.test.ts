import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { projectFiles, ROOT, readProjectFile } from '../package/checkout.ts';
import { rowpipe } from '../support/cli.ts';

const PAGES = projectFiles().filter((path) => path.endsWith('.md'));

const found = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const proseOf = (page) => readProjectFile(page).replace(/^```[\s\S]*?^```/gm, '');
const anchorsOf = (page) =>
  found(proseOf(page), /^#+ (.+)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link between the pages leads to a file, and to a heading that it has', () => {
  const broken = PAGES.flatMap((page) =>
    found(proseOf(page), /\]\((?!https?:)([^)\s]+)\)/g).flatMap((link) => {
      const [path, anchor] = link.split('#');
      const target = path ? posix.join(posix.dirname(page), path) : page;
      const leads = existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor));
      return leads ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("the manual's index links to every page, and the README to every guide", () => {
  const unlinked = (index, folder) =>
    PAGES.filter((page) => page.startsWith(folder) && page !== index).filter(
      (page) => !readProjectFile(index).includes(`](${posix.relative(posix.dirname(index), page)})`),
    );
  expect(unlinked('docs/README.md', 'docs/')).toEqual([]);
  expect(unlinked('README.md', 'docs/guides/')).toEqual([]);
});

test('the page on the command line names every command and flag of the help, and no other flag', async () => {
  const page = readProjectFile('docs/reference/command-line.md');
  const { stdout: overview } = await rowpipe(['--help']);
  const commands = found(overview, /^ {2}(\w+) \[options\]/gm);
  let help = overview;
  for (const command of commands) help += (await rowpipe(['help', command])).stdout;
  const flags = new Set(found(help, /^ {2}(?:-\w, )?(--[\w-]+)/gm));
  flags.delete('--help');

  expect(commands).toContain('copy');
  expect(commands.filter((command) => !page.includes(`\`${command}`))).toEqual([]);
  expect(new Set(found(page, /(--[a-z][\w-]*)/g))).toEqual(flags);
});
