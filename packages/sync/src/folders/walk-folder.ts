import { readdir } from 'node:fs/promises';
import { join } from 'node:path';

export interface FolderEntry {
  /** From the root, with `/` between its names. */
  readonly path: string;
  /** `other` is a symbolic link, a device, a pipe or a socket. */
  readonly type: 'file' | 'folder' | 'other';
}

/** Everything below a folder, each folder before its contents. No link is followed. */
export async function* walkFolder(
  root: string,
  enters: (path: string) => boolean,
  prefix = '',
): AsyncGenerator<FolderEntry> {
  const entries = await readdir(join(root, prefix), { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = prefix + entry.name;
    yield { path, type: entry.isFile() ? 'file' : entry.isDirectory() ? 'folder' : 'other' };
    if (entry.isDirectory() && enters(path)) yield* walkFolder(root, enters, `${path}/`);
  }
}
