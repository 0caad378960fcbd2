import { spawn } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { install, readerFolder } from './reader-folder.ts';

/** The fenced blocks of a page, each with the attributes after its language: `title="a.csv"`, `exit=3`, `background`. */
export function blocksOf(page: string) {
  return [...page.matchAll(/^```(\w+)(.*)\n([\s\S]*?)^```/gm)].map(([, language, info, text]) => {
    const pairs = [...info.matchAll(/(\w+)(?:="?([^"\s]+))?/g)].map(([, name, value]) => [name, value ?? true]);
    return { ...Object.fromEntries(pairs), language, text };
  });
}

/** Evens out what differs from run to run: durations, rates, times, and the padding that follows from them. */
const steady = (text: string) =>
  text
    .replace(/\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?Z?/g, 'TIME')
    .replace(/\b\d[\d.,]* ?(ms|s|rows\/s)\b/g, 'DURATION')
    .replace(/-{3,}/g, '---')
    .replace(/ +/g, ' ')
    .replace(/^ | $/gm, '')
    .trim();

/** The whole output must be what the page shows. There, `…` stands for any text. */
function patternOf(shown: string) {
  const parts = steady(shown).split(/\s*…\s*/);
  return new RegExp(
    `^${parts.map((part) => part.replace(/[^\w\s]/g, (sign) => (sign < '\x7f' ? `\\${sign}` : sign))).join('[^]*')}$`,
  );
}

function start(script: string, cwd: string, env: object) {
  const child = spawn('bash', ['-ec', `exec 2>&1\n${script}`], {
    cwd,
    env: { ...process.env, NODE_OPTIONS: '', npm_config_update_notifier: 'false', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
    detached: true,
  });
  const command = { output: '', ended: new Promise((done) => child.on('close', done)) };
  child.stdout.setEncoding('utf8').on('data', (text) => {
    command.output += text;
  });
  onTestFinished(() => {
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL');
  });
  return command;
}

/** Each removed line of a diff is replaced by the added line of the same rank. */
function edit(path: string, diff: string) {
  const [removed, added] = [/^-(.*)/gm, /^\+(.*)/gm].map((sign) => [...diff.matchAll(sign)].map(([, line]) => line));
  let text = readFileSync(path, 'utf8');
  for (const [at, line] of removed.entries()) {
    expect(text).toContain(line);
    text = text.replace(line, () => added[at] ?? '');
  }
  writeFileSync(path, text);
}

/**
 * Does what a guide says, in an empty folder. A block with a `title` is a file, or with `diff` a change to one.
 * An `sh` block is run, and a `text` block that comes next is its output. Other blocks are illustrations.
 */
export async function followGuide(page: string, env: object) {
  const cwd = readerFolder();
  const blocks = blocksOf(page);
  for (const [at, { language, text, title, exit = 0, background }] of blocks.entries()) {
    if (language === 'diff') edit(join(cwd, title), text);
    else if (title) {
      mkdirSync(dirname(join(cwd, title)), { recursive: true });
      writeFileSync(join(cwd, title), text);
    } else if (language === 'sh') {
      const script = text.replace(/^npm install (.*)$/gm, (_, names) => {
        install(cwd, names.split(' '));
        return '';
      });
      const next = blocks[at + 1];
      const shown = next?.language === 'text' && !next.title ? patternOf(next.text) : /(?:)/;
      const command = start(script, cwd, env);
      if (!background) expect(await command.ended, `${text}\n${command.output}`).toBe(Number(exit));
      await expect
        .poll(() => steady(command.output), { timeout: background ? 30_000 : 0, message: text })
        .toMatch(shown);
    }
  }
  return cwd;
}
