import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

/** The built package's folder. */
export const DIST = resolve(process.env.ROWPIPE_TEST_DIST ?? fileURLToPath(new URL('../../dist', import.meta.url)));
export const BIN = resolve(DIST, 'bin.js');

export interface CliOptions {
  readonly cwd?: string;
  /** Added to this process's environment. */
  readonly env?: Record<string, string | undefined>;
  /** All of standard input. */
  readonly input?: string | Uint8Array;
}

export interface CliResult {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Starts the built command with its standard input left open. It is killed if it outlives the test. */
export function startRowpipe(args: readonly string[], { cwd, env }: Omit<CliOptions, 'input'> = {}) {
  if (!existsSync(BIN)) throw new Error(`${BIN} is not built. Run: npm run build`);
  const child = spawn(process.execPath, [BIN, ...args], { cwd, env: { ...process.env, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  // A command that fails early does not read its input.
  child.stdin.on('error', () => {});
  const ended = new Promise<CliResult>((done, fail) => {
    child.on('error', fail).on('close', (code, signal) => done({ code, signal, ...output }));
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  return { child, output, ended };
}

/** Runs the built command to its end, whatever its exit code. */
export function rowpipe(args: readonly string[], options: CliOptions = {}) {
  const { child, ended } = startRowpipe(args, options);
  child.stdin.end(options.input);
  return ended;
}
