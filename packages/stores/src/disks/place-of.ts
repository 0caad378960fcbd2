import { fileURLToPath } from 'node:url';
import type { Disk } from './disk.ts';
import { FILE_SYSTEM } from './local/local-disk.ts';
import type { LocationOptions } from './location.ts';
import { diskOf } from './named-disks.ts';

/** A file, or a glob of files, on a disk. */
export interface Place {
  readonly disk: Disk;
  readonly path: string;
}

export function nameOfPlace({ disk, path }: Place): string {
  return disk.nameOf?.(path) ?? path;
}

/** Finds the disk that a path or URL is on. */
export function placeOf(location: string | URL, options: LocationOptions): Place {
  const text = String(location);
  if (options.disk !== undefined) return { disk: diskOf(options.disk), path: text };
  return { disk: FILE_SYSTEM, path: /^file:\/\//i.test(text) ? fileURLToPath(text) : text };
}
