import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { MANIFEST, ROOT } from '../../package/checkout.ts';
import { scratch } from '../../support/files.ts';

/** Stands in for `npm install`, with the versions that the checkout has. */
export function install(folder: string, names: string[]) {
  for (const name of names) {
    const [source, target] = [ROOT, folder].map((root) => join(root, 'node_modules', name));
    if (!existsSync(source)) throw new Error(`The guide installs ${name}, which is not among the devDependencies`);
    mkdirSync(dirname(target), { recursive: true });
    if (!existsSync(target)) symlinkSync(source, target);
  }
}

/** An empty folder with the package's files and its dependencies, and none of its optional peers. */
export function readerFolder() {
  const folder = scratch();
  const unpacked = join(folder, 'node_modules/rowpipe');
  mkdirSync(unpacked, { recursive: true });
  execFileSync('cp', ['-R', 'package.json', ...MANIFEST.files, unpacked], { cwd: ROOT });
  install(folder, Object.keys({ ...MANIFEST.dependencies, ...MANIFEST.optionalDependencies }));
  mkdirSync(join(folder, 'node_modules/.bin'));
  symlinkSync(join(unpacked, MANIFEST.bin.rowpipe), join(folder, 'node_modules/.bin/rowpipe'));
  return folder;
}
