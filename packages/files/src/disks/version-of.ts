import type { DiskContext } from './disk.ts';
import type { LocationOptions } from './location.ts';
import { placeOf } from './place-of.ts';

/** What a file's disk gives as its version, if it has one. */
export async function versionOf(
  location: string | URL,
  options: LocationOptions,
  context: DiskContext,
): Promise<string | undefined> {
  const { disk, path } = await placeOf(location, options);
  return disk.version?.(path, context);
}
