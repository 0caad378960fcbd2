import { rmSync } from 'node:fs';
import { lstat, readdir, unlink } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { codeOf } from '../disk-error.ts';

const TEMPORARY = /^\.rowpipe-(\w*)-(\d+)-\w+\.tmp$/;
const ABANDONED_MS = 24 * 60 * 60 * 1000;
const LARGE_FOLDER = 500;
const LARGE_FOLDER_SWEEP_MS = 60_000;

const host = (): string => hostname().replace(/\W/g, '').slice(0, 64);

/** A hidden name that tells which process made it, so that another can tell when it is abandoned. */
export function temporaryName(): string {
  return `.rowpipe-${host()}-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
}

const unfinished = new Set<string>();

function removeUnfinished(): void {
  for (const path of unfinished) {
    try {
      rmSync(path);
    } catch {
      // The next write to its folder sweeps it.
    }
  }
}

/** Has a file removed if the process exits, until the returned function is called. */
export function removeAtExit(path: string): () => void {
  if (unfinished.size === 0) process.on('exit', removeUnfinished);
  unfinished.add(path);
  return () => {
    if (unfinished.delete(path) && unfinished.size === 0) process.off('exit', removeUnfinished);
  };
}

let lastLargeSweep = { folder: '', at: 0 };

/** Removes the temporary files that killed processes left in a folder. */
export async function sweepFolder(folder: string): Promise<void> {
  // Listing a large folder for each of its many new files would take quadratic time.
  if (lastLargeSweep.folder === folder && Date.now() - lastLargeSweep.at < LARGE_FOLDER_SWEEP_MS) return;
  const names = await readdir(folder).catch(() => []);
  if (names.length > LARGE_FOLDER) lastLargeSweep = { folder, at: Date.now() };
  for (const name of names) {
    const [, owner, pid] = TEMPORARY.exec(name) ?? [];
    const path = join(folder, name);
    if (pid === undefined || unfinished.has(path)) continue;
    const found = await lstat(path).catch(() => undefined);
    if (found && isAbandoned(owner, Number(pid), Date.now() - found.mtimeMs)) await unlink(path).catch(() => {});
  }
}

function isAbandoned(owner: string, pid: number, idleMs: number): boolean {
  if (owner !== host()) return idleMs > ABANDONED_MS;
  // A restarted container gives its process the same id again.
  if (pid === process.pid) return idleMs > process.uptime() * 1000;
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === 'ESRCH';
  }
}
