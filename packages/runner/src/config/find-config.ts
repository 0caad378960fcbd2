import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

const CONFIG_FILES = ['ts', 'mts', 'js', 'mjs', 'cjs'].map((extension) => `rowpipe.config.${extension}`);

/** The config file in a folder. */
export function configIn(folder: string): string | undefined {
  return CONFIG_FILES.map((name) => join(folder, name)).find(existsSync);
}

/** The nearest config file in a folder or above it. The search ends at the top of a package or repository. */
export function findConfig(start: string = process.cwd()): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const found = configIn(folder);
    const isTop = dirname(folder) === folder || ['package.json', '.git'].some((name) => existsSync(join(folder, name)));
    if (found || isTop) return found;
  }
}
