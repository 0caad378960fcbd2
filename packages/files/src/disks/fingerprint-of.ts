import { diskError, noSuchFile } from './disk-error.ts';
import { expandGlob } from './expand-glob.ts';
import { isLocal, regularFileOf } from './local/local-disk.ts';
import type { LocationOptions, SourceLocation } from './location.ts';
import { isStandardInput } from './open-sources.ts';
import { nameOfPlace, placeOf } from './place-of.ts';
import { readPlace } from './read-place.ts';

/** Text that changes when the source does. A stream has none, as it cannot be looked at twice. */
export async function fingerprintOf(
  location: SourceLocation,
  options: LocationOptions = {},
  signal: AbortSignal = new AbortController().signal,
): Promise<string | undefined> {
  const hash = (await import('node:crypto')).createHash('sha256');
  if (ArrayBuffer.isView(location)) return hash.update(location).digest('hex');
  if (isStandardInput(location, options) || !(typeof location === 'string' || location instanceof URL))
    return undefined;
  const place = await placeOf(location, options);
  const { disk } = place;
  try {
    for (const path of await expandGlob(place, { signal })) {
      hash.update(`\0${path}\0`);
      if (disk.version) {
        const version = await disk.version(path, { signal });
        if (version === undefined) throw noSuchFile(nameOfPlace({ disk, path }));
        if (isLocal(disk) && !(await regularFileOf(disk, path))) return undefined;
        hash.update(version);
      } else {
        for await (const chunk of readPlace({ disk, path }, signal)) hash.update(chunk);
      }
    }
  } catch (error) {
    throw diskError(error, 'READ_FAILED', nameOfPlace(place));
  }
  return hash.digest('hex');
}
