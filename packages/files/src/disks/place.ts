import type { Disk } from './disk.ts';

/** A file, or a glob of files, on a disk. */
export interface Place {
  readonly disk: Disk;
  readonly path: string;
}

/** A scheme has two letters or more, which tells it from a Windows drive. */
export const URL_FORM = /^([a-z][\w+.-]+):\/\/(([^/]*)\/?(.*))$/is;
