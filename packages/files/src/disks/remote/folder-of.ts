import type { Disk } from '../disk.ts';
import { checkWritable } from '../disk-sink.ts';
import { FILE_SYSTEM, localDisk } from '../local/local-disk.ts';
import type { LocationOptions } from '../location.ts';
import { placeOfPath } from '../place-of.ts';
import { placeOfUrl } from './place-of-url.ts';

export interface Folder {
  readonly disk: Disk;
  pathOf(name: string): string;
}

/** A folder to write files into, given as a path or URL. It is made when the first one is written. */
export function folderOf(location: string | URL, options: LocationOptions): Folder {
  const place = placeOfPath(location, options) ?? placeOfUrl(location);
  checkWritable(place);
  if (place.disk === FILE_SYSTEM) return { disk: localDisk({ root: place.path }), pathOf: (name) => name };
  const prefix = place.path === '' || place.path === '.' ? '' : place.path.replace(/\/?$/, '/');
  return { disk: place.disk, pathOf: (name) => prefix + name };
}
