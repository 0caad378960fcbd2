import { checkArgument, invalidOption, is, RowpipeError, suggestName } from '@rowpipe/core';
import type { Disk } from './disk.ts';
import { isDisk } from './location.ts';

const REGISTRY = Symbol.for('rowpipe.disks');

/** Kept on the global object, since a project's config may load another copy of rowpipe than the command line's. */
export function namedDisks(): Map<string, Disk> {
  const holder = globalThis as { [REGISTRY]?: Map<string, Disk> };
  holder[REGISTRY] ??= new Map();
  return holder[REGISTRY];
}

/**
 * Names disks for the whole process, so that `disk: 'supplier'` and `supplier://in/feed.csv` find them.
 *
 * @example
 * registerDisks({ supplier: ftpDisk({ host: 'ftp.example.com', user: 'shop', password }) });
 */
export function registerDisks(disks: Readonly<Record<string, Disk>>): void {
  checkArgument('registerDisks', 'the disks', disks, is.object);
  for (const [name, disk] of Object.entries(disks)) {
    if (!/^[a-z][\w-]+$/i.test(name) || /^(file|https?|ftps?|sftp)$/i.test(name)) {
      const hint = 'Use two or more letters, digits, "-" or "_", and not the name of a protocol.';
      throw invalidOption('registerDisks', `"${name}" cannot name a disk`, hint);
    }
    checkArgument('registerDisks', name, disk, isDisk);
  }
  for (const [name, disk] of Object.entries(disks)) namedDisks().set(name, disk);
}

export function diskOf(disk: Disk | string): Disk {
  const found = typeof disk === 'string' ? namedDisks().get(disk) : disk;
  if (found) return found;
  const hint = `${suggestName(String(disk), [...namedDisks().keys()])} Disks get their names from registerDisks.`;
  throw new RowpipeError('INVALID_OPTION', `no disk is named "${disk}"`, { hint });
}
