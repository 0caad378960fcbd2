import { is, RowpipeError, showValue } from '@rowpipe/core';
import { type LineSource, malformed, readLines } from './lines.ts';

/** Folders with this prefix hold a client's downloads. They are never offered, so a mirror can serve in its turn. */
export const STAGING_PREFIX = '.rowpipe-sync-';

export interface ListedFile {
  readonly size: number;
  /** SHA-256, in hex. */
  readonly hash: string;
}

/** What a server's folder holds, by path. A folder comes before what is in it. */
export interface FolderList {
  readonly entries: ReadonlyMap<string, ListedFile | 'folder'>;
  /** How many links and special files were left out. */
  readonly skipped: number;
}

/** Windows reads these as separators, drives, streams or devices, and drops a dot or space at the end. */
const WINDOWS_HAZARD = /[\\:]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

function isPlainName(name: string): boolean {
  if (name === '' || name === '.' || name === '..' || name.includes('\0')) return false;
  return !name.toLowerCase().startsWith(STAGING_PREFIX) && !(process.platform === 'win32' && WINDOWS_HAZARD.test(name));
}

/** Whether a path from the other end can only mean something inside a folder. */
export function isInnerPath(path: unknown): path is string {
  return typeof path === 'string' && path.length <= 4096 && path.isWellFormed() && path.split('/').every(isPlainName);
}

export async function readFolderList(source: LineSource): Promise<FolderList> {
  const entries = new Map<string, ListedFile | 'folder'>();
  const add = (item: unknown[]): void => {
    const [path, size, hash] = item;
    if (!isInnerPath(path)) {
      const shown = typeof path === 'string' ? showValue(path) : 'a path';
      const message = `the server lists ${shown}, which is no plain path inside the folder`;
      throw new RowpipeError('UNSAFE_OPERATION', message, { source: source.name });
    }
    const slash = path.lastIndexOf('/');
    if (entries.has(path) || (slash >= 0 && entries.get(path.slice(0, slash)) !== 'folder')) {
      throw malformed(source.name, `${showValue(path)} is listed twice, or before its folder`);
    }
    const isFile = is.integer(0).accepts(size) && typeof hash === 'string' && /^[\da-f]{64}$/.test(hash);
    if (!isFile && item.length > 1) throw malformed(source.name, `${showValue(path)} has no size and hash`);
    entries.set(path, isFile ? { size: size as number, hash } : 'folder');
  };
  const { skipped } = await readLines(source, {
    head(head) {
      if (head.hasher !== 'sha256') throw malformed(source.name, 'it names another hasher');
    },
    items: (items) => items.forEach(add),
  });
  return { entries, skipped: is.integer(0).accepts(skipped) ? (skipped as number) : 0 };
}
