import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const GNU_TIME = ['/usr/bin/time', '/opt/homebrew/bin/gtime'].find(
  (path) => existsSync(path) && spawnSync(path, ['-f', '%M', 'true']).status === 0,
);

/** Runs a command to its end, and gives what it printed. `input` and `output` are files. */
export function run([program, ...args], { input, output, env, exitCode = 0 } = {}) {
  const files = [input && openSync(input, 'r'), output && openSync(output, 'w')];
  const stdio = [files[0] || 'ignore', files[1] || 'pipe', 'pipe'];
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    stdio,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, ...env },
  });
  for (const file of files) if (file) closeSync(file);
  if (status !== exitCode)
    throw new Error(`${[program, ...args].join(' ')} ended with ${error ?? status}\n${stderr?.slice(-2000)}`);
  return stdout ?? '';
}

// Extra certificates slow every start of Node alike, which would flatter the start-up ratio.
const PLAIN = { NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };

/** The wall time of a whole process, and its peak memory where GNU time is there to tell it. */
export function measure({ command, env, ...options }, folder) {
  const report = join(folder, 'time.txt');
  const started = performance.now();
  const printed = run(GNU_TIME ? [GNU_TIME, '-q', '-f', '%M', '-o', report, ...command] : command, {
    ...options,
    env: { ...PLAIN, ...env },
  });
  const seconds = (performance.now() - started) / 1000;
  return { seconds, megabytes: GNU_TIME && (Number(readFileSync(report, 'utf8')) * 1024) / 1e6, printed };
}

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
