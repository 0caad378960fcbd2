import { FILE_SYSTEM } from './local/local-disk.ts';
import type { LocationOptions } from './location.ts';
import { diskOf } from './named-disks.ts';
import { type Place, URL_FORM } from './place.ts';

export function nameOfPlace({ disk, path }: Place): string {
  return disk.nameOf?.(path) ?? path;
}

/** Nothing for a URL. */
export function placeOfPath(location: string | URL, options: LocationOptions): Place | undefined {
  const path = String(location);
  if (options.disk !== undefined) return { disk: diskOf(options.disk), path };
  return URL_FORM.test(path) ? undefined : { disk: FILE_SYSTEM, path };
}

/** Finds the disk that a path or URL is on. The remote disks are loaded only for a URL. */
export async function placeOf(location: string | URL, options: LocationOptions): Promise<Place> {
  return placeOfPath(location, options) ?? (await import('./remote/place-of-url.ts')).placeOfUrl(location);
}
