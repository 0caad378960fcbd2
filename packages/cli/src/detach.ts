import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { EXIT } from './exit-code.ts';
import type { Output } from './output/output.ts';

const MARK = 'ROWPIPE_DETACHED';

/** In the background process, returns a function that lets the foreground process exit. */
export function foreground(): (() => void) | undefined {
  if (process.env[MARK] === undefined || !process.send) return undefined;
  delete process.env[MARK];
  process.channel?.unref();
  return () => {
    // The foreground process may have exited. The callback swallows that error.
    if (process.connected) process.send?.('begun', () => {});
  };
}

/** Runs this command again in the background. If that ends before it has begun its work, its outcome is this one's. */
export async function detach(output: Output): Promise<void> {
  const { json } = output;
  const folder = mkdtempSync(join(tmpdir(), 'rowpipe-import-'));
  const [log, result] = [join(folder, 'messages.log'), join(folder, 'report.json')];
  const files = [openSync(json ? result : log, 'a'), openSync(log, 'a')];
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    detached: true,
    stdio: ['ignore', ...files, 'ipc'],
    env: { ...process.env, [MARK]: '1' },
  });
  for (const file of files) closeSync(file);
  const [word] = await Promise.race([once(child, 'message'), once(child, 'exit')]);
  if (word === 'begun') {
    if (child.connected) child.disconnect();
    child.unref();
    output.result({ status: 'running', pid: child.pid, log, report: json ? result : undefined }, () => [
      `The import goes on as process ${child.pid}, and writes to ${log}`,
      'To follow it: rowpipe runs',
    ]);
    return;
  }
  if (json) process.stdout.write(readFileSync(result));
  process.stderr.write(readFileSync(log));
  rmSync(folder, { recursive: true });
  process.exitCode = word ?? EXIT.failed;
}
