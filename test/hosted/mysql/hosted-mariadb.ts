import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findProgram } from '../../support/programs.ts';
import type { ServerProcess } from '../../support/servers-process.ts';
import type { HostedServer } from '../hosted-server.ts';
import { RESTRICTED, startAwkwardMysql, storageOptions, words } from './awkward-mysql.ts';

const MODES = `ANSI NO_BACKSLASH_ESCAPES EMPTY_STRING_IS_NULL PAD_CHAR_TO_FULL_LENGTH ALLOW_INVALID_DATES
  HIGH_NOT_PRECEDENCE TIME_ROUND_FRACTIONAL NO_ZERO_DATE`;

export async function startMariadb(server: ServerProcess, options: readonly string[]) {
  const program = findProgram('mariadbd');
  if (!program) throw new Error('MariaDB is missing: run .ci/install');
  const folder = dirname(realpathSync(program));
  const installer = ['.', '../bin', '../scripts'].map((place) => join(folder, place, 'mariadb-install-db'));
  await server.prepare(installer.find(existsSync) ?? 'mariadb-install-db', [
    ...storageOptions(server),
    ...words('--auth-root-authentication-method=normal --skip-test-db'),
  ]);
  return startAwkwardMysql(server, program, options, ["set global init_connect = 'set names latin1'"]);
}

/** MariaDB that takes no plain text, in a lax and foreign SQL mode. */
export const hostedMariadb: HostedServer = {
  ...RESTRICTED,
  name: 'mariadb',
  start: (newProcess) =>
    startMariadb(newProcess(), [
      '--require-secure-transport=1',
      '--default-tmp-storage-engine=MEMORY',
      `--sql-mode=${words(MODES)}`,
    ]),
};
