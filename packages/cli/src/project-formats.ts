import { type Format, Formats, fileNameOf } from '@rowpipe/jobs/formats';
import { findConfig, openProject } from '@rowpipe/runner/config';

const BUILT_IN_SCHEME = /^(file|https?|s?ftps?|s3|sqlite3?|postgres(ql)?|mysql|mariadb|mongodb(\+srv)?)$/i;

function isUnknown(location: string, builtIn: Formats): boolean {
  const scheme = /^([a-z][\w+.-]+):\/\//i.exec(location)?.[1];
  if (scheme !== undefined && !BUILT_IN_SCHEME.test(scheme)) return true;
  const extension = /\.([^.]+)$/.exec(fileNameOf(location) ?? '')?.[1];
  return extension !== undefined && !/^(db3?|sqlite3?)$/i.test(extension) && builtIn.nameFor(location) === undefined;
}

/**
 * The formats of the nearest project, whose disks are registered too. Its config is code and slow to load, so that
 * happens only where a command names a format, an extension or a scheme that is not built in.
 */
export async function projectFormats(
  locations: readonly unknown[],
  formats: readonly (string | undefined)[],
): Promise<readonly Format[] | undefined> {
  const builtIn = new Formats();
  const names = [...builtIn.namesWith('reader'), ...builtIn.namesWith('saver')];
  const needed =
    formats.some((name) => name !== undefined && !names.includes(name.toLowerCase()) && !BUILT_IN_SCHEME.test(name)) ||
    locations.some((location) => typeof location === 'string' && isUnknown(location, builtIn));
  if (!needed) return undefined;
  const config = findConfig();
  return config === undefined ? undefined : (await openProject(config)).config.formats;
}
