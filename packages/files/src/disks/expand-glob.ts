import { win32 } from 'node:path';
import { RowpipeError } from '@rowpipe/core';
import type { DiskContext } from './disk.ts';
import { isLocal } from './local/local-disk.ts';
import type { Place } from './place.ts';
import { nameOfPlace } from './place-of.ts';

const GLOB = /[*?]|\[.+\]|\{.*,.*\}/;
/** Signs that picomatch would read as a pattern, but that in a file's name are mostly just signs: `feed (1).csv`. */
const LITERAL_SIGNS = /[()|]/g;

/**
 * The paths that a place stands for, with numbers in their natural order. In a `windows` path either slash separates,
 * a drive or share may come first, and case does not count.
 */
export async function expandGlob(
  place: Place,
  context: DiskContext,
  windows = process.platform === 'win32' && isLocal(place.disk),
): Promise<string[]> {
  const { disk, path } = place;
  const root = windows ? win32.parse(path).root : '';
  const pattern = path.slice(root.length);
  const separator = windows ? '\\' : '/';
  const join = (folder: string, name: string): string =>
    folder === root || folder.endsWith('/') ? folder + name : folder + separator + name;
  if (!disk.list || !GLOB.test(pattern) || (await disk.version?.(path, context)) !== undefined) return [path];
  const { default: picomatch } = await import('picomatch');
  const found = new Set<string>();

  async function walk(folder: string, [part, ...rest]: readonly string[]): Promise<void> {
    context.signal.throwIfAborted();
    if (rest.length > 0 && !GLOB.test(part)) return walk(join(folder, part || '/'), rest);
    if (part === '') return;
    if (part === '**') await walk(folder, rest.length > 0 ? rest : ['*']);
    const matches = picomatch(part.replace(LITERAL_SIGNS, '\\$&'), {
      nonegate: true,
      noextglob: true,
      posix: true,
      nocase: windows,
    });
    for (const { name, type } of (await disk.list?.(folder, context)) ?? []) {
      if (name === '.' || name === '..' || !(name === part || matches(name))) continue;
      if (part === '**') {
        if (type === 'folder') await walk(join(folder, name), [part, ...rest]);
      } else if (rest.length > 0) {
        if (type !== 'file') await walk(join(folder, name), rest);
      } else if (type !== 'folder') {
        found.add(join(folder, name));
      }
    }
  }

  await walk(root, pattern.split(windows ? /[\\/]+/ : '/'));
  if (found.has(path)) return [path];
  if (found.size === 0) throw new RowpipeError('NOT_FOUND', 'no file matches', { source: nameOfPlace(place) });
  return [...found].sort().sort(new Intl.Collator('en', { numeric: true }).compare);
}
