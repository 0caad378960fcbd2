import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './checkout.ts';

/** Installs packages under .cache, unless that has been done, and gives their `node_modules`. */
export function cachedPackages(...specs: string[]) {
  const folder = join(ROOT, '.cache/packages', specs.join('+').replaceAll('/', '_'));
  if (!existsSync(join(folder, 'installed'))) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{"private":true}');
    execFileSync('npm', ['install', '--prefix', folder, '--no-audit', '--no-fund', '--silent', ...specs], {
      cwd: folder,
    });
    writeFileSync(join(folder, 'installed'), '');
  }
  return join(folder, 'node_modules');
}

export const CURRENT_LTS = 26;

export const nodeProgram = (major: number) => join(cachedPackages(`node@${major}`), '.bin/node');
