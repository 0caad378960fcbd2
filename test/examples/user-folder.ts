import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../package/checkout.ts';
import { DIST } from '../support/cli.ts';
import { scratch } from '../support/files.ts';

/** A folder in which only the built package, and the named ones, can be imported. */
export function userFolder(...packages: string[]) {
  const folder = scratch();
  const link = (name: string, to: string) => symlinkSync(to, join(folder, 'node_modules', name), 'junction');
  mkdirSync(join(folder, 'node_modules'));
  link('rowpipe', dirname(DIST));
  for (const name of packages) link(name, join(ROOT, 'node_modules', name));
  return folder;
}
