import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

const START_LIMIT_MS = 120_000;

export const IS_ROOT = process.getuid?.() === 0;

const handedOut = new Set<number>();

/** A loopback port that nothing listens on, and that this process has not been given before. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  if (handedOut.has(port)) return freePort();
  handedOut.add(port);
  return port;
}

/** A temporary folder and the server that runs in it. */
export class ServerProcess {
  readonly folder = mkdtempSync(join(tmpdir(), 'rowpipe-server-'));
  /** The environment of its programs. */
  env = process.env;
  #user: { uid?: number; gid?: number } = {};
  #end = async (): Promise<unknown> => undefined;

  /** For programs that refuse to run as root. */
  dropRoot() {
    if (!IS_ROOT) return;
    const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' })));
    chownSync(this.folder, uid, gid);
    this.#user = { uid, gid };
  }

  /** Runs a program that prepares the folder. */
  async prepare(program: string, args: readonly string[]) {
    await promisify(execFile)(program, args, { cwd: this.folder, env: this.env, ...this.#user });
  }

  /** Starts the server, and tries `ready` until it succeeds. `signal` is what stops it at once. */
  async start(program: string, args: readonly string[], ready: () => Promise<unknown>, signal: NodeJS.Signals) {
    const logFile = join(this.folder, 'server.log');
    const log = openSync(logFile, 'w');
    const child = spawn(program, args, { cwd: this.folder, env: this.env, stdio: ['ignore', log, log], ...this.#user });
    closeSync(log);
    let running = true;
    const exited = once(child, 'exit').catch(() => {});
    void exited.then(() => {
      running = false;
    });
    const kill = () => child.kill(signal);
    process.once('exit', kill);
    this.#end = () => {
      process.off('exit', kill);
      kill();
      return exited;
    };

    for (const deadline = Date.now() + START_LIMIT_MS; ; await sleep(100)) {
      try {
        return void (await ready());
      } catch (cause) {
        if (running && Date.now() < deadline) continue;
        throw new Error(`${program} did not start:\n${readFileSync(logFile, 'utf8').slice(-4000)}`, { cause });
      }
    }
  }

  async stop() {
    await this.#end();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
