import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where `.ci/install` puts the programs that are not installed system-wide. */
export const CACHE = fileURLToPath(new URL('../../.cache/', import.meta.url));

// Servers live in sbin, which is often not on an ordinary user's PATH.
const FOLDERS = [join(CACHE, 'bin'), '/usr/local/sbin', '/usr/sbin'];

/** The full path of a program, from the PATH, `.cache/`, sbin or `folders`. Of several names, the first found. */
export function findProgram(names: string | readonly string[], folders: readonly string[] = []) {
  const places = [...(process.env.PATH ?? '').split(delimiter).filter(Boolean), ...FOLDERS, ...folders];
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return [names]
    .flat()
    .flatMap((name) => places.map((place) => join(place, name + suffix)))
    .find(isExecutable);
}

/**
 * The path of a program that a suite needs. Without it this says how to get it and gives undefined; in CI it throws.
 *
 * @example
 * const sshd = needProgram('sshd', 'apt-get install openssh-server');
 * describe.runIf(sshd)('SFTP', () => { ... });
 */
export function needProgram(names: string | readonly string[], howToGet: string, folders: readonly string[] = []) {
  return findProgram(names, folders) ?? reportMissing([names].flat()[0], howToGet);
}

/** Says that tests are left out for want of `what`. In CI nothing may be left out, so there it throws. */
export function reportMissing(what: string, howToGet: string): undefined {
  if (process.env.CI) throw new Error(`${what} is missing, and CI runs every test. To get it: ${howToGet}`);
  process.stderr.write(`${what} is missing, so the tests that need it are skipped. To get it: ${howToGet}\n`);
  return undefined;
}

function isExecutable(path: string) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
