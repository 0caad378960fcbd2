import { constants } from 'node:fs';
import { type FileHandle, open, realpath } from 'node:fs/promises';
import { join } from 'node:path';
import type { ListedFile } from '../protocol/folder-list.ts';

/** Without the last flag, opening a named pipe would wait for its writer. */
const FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
const ABSENT = /^(ENOENT|ENOTDIR|ELOOP|ENAMETOOLONG|ENXIO)$/;

/** Uses a regular file that is reached from `root`, a real path, through no link. Gives nothing if there is none. */
export async function withInnerFile<T>(
  root: string,
  path: string,
  use: (file: FileHandle, size: number) => Promise<T>,
): Promise<T | undefined> {
  const full = join(root, path);
  let file: FileHandle | undefined;
  try {
    if ((await realpath(full)) !== full) return undefined;
    file = await open(full, FLAGS);
    const stats = await file.stat();
    return stats.isFile() ? await use(file, stats.size) : undefined;
  } catch (error) {
    if (ABSENT.test(Object(error).code)) return undefined;
    throw error;
  } finally {
    await file?.close();
  }
}

/** The size is that of the bytes that were hashed, also if the file is being written. */
export async function hashFile(file: FileHandle, signal: AbortSignal): Promise<ListedFile> {
  const hash = (await import('node:crypto')).createHash('sha256');
  const buffer = Buffer.allocUnsafe(262_144);
  for (let size = 0; ; ) {
    signal.throwIfAborted();
    const { bytesRead } = await file.read(buffer, 0, buffer.length, size);
    if (bytesRead === 0) return { size, hash: hash.digest('hex') };
    hash.update(buffer.subarray(0, bytesRead));
    size += bytesRead;
  }
}
