import { mkdir, readdir, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { checkOptions, is, RowpipeError } from '@rowpipe/core';
import type { Disk, DiskEntry } from '../disk.ts';
import { ignoreMissing } from '../disk-error.ts';
import { readLocalFile } from './read-local-file.ts';
import { stageLocalFile } from './stage-local-file.ts';

export interface LocalDiskOptions {
  /** The folder that paths start from, and cannot leave. */
  readonly root: string;
}

const locators = new WeakMap<Disk, (path: string) => string>();

function diskAt(locate: (path: string) => string, makesFolders: boolean): Disk {
  const disk: Disk = {
    nameOf: locate,
    read: (path, context) => readLocalFile(locate(path), context),
    async write(path, chunks) {
      if (makesFolders) await mkdir(dirname(locate(path)), { recursive: true });
      return stageLocalFile(locate(path), chunks);
    },
    list: (folder) => listFolder(locate(folder) || '.'),
    async version(path) {
      const found = await stat(locate(path), { bigint: true }).catch(ignoreMissing);
      return found && `${found.size} ${found.mtimeNs}`;
    },
  };
  locators.set(disk, locate);
  return disk;
}

async function listFolder(folder: string): Promise<DiskEntry[]> {
  const entries = (await readdir(folder, { withFileTypes: true }).catch(ignoreMissing)) ?? [];
  return entries.map((entry) => ({
    name: entry.name,
    type: entry.isSymbolicLink() ? 'link' : entry.isDirectory() ? 'folder' : 'file',
  }));
}

/** The disk of bare paths. Like a shell it makes no folders, so that a mistyped one is an error. */
export const FILE_SYSTEM: Disk = diskAt((path) => path, false);

/**
 * A folder on this machine. It makes missing folders when it writes.
 *
 * @example
 * csvSaver('2024/orders.csv', { disk: localDisk({ root: '/srv/exports' }) });
 */
export function localDisk(options: LocalDiskOptions): Disk {
  checkOptions('localDisk', options, { root: is.required(is.name) });
  const root = resolve(options.root);
  return diskAt((path) => {
    const full = join(root, path);
    const inside = relative(root, full);
    if (inside.split(sep)[0] !== '..' && !isAbsolute(inside)) return full;
    throw new RowpipeError('UNSAFE_OPERATION', `the path leads out of ${root}`, { source: path });
  }, true);
}

export function isLocal(disk: Disk): boolean {
  return locators.has(disk);
}

/** Where a file is on this machine, if it is an ordinary one that can be opened again. */
export async function regularFileOf(disk: Disk, path: string): Promise<string | undefined> {
  const local = locators.get(disk)?.(path);
  return local !== undefined && (await stat(local).catch(() => undefined))?.isFile() ? local : undefined;
}
