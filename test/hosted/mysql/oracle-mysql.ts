import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE } from '../../support/programs.ts';
import type { HostedServer } from '../hosted-server.ts';
import { RESTRICTED, startAwkwardMysql, storageOptions } from './awkward-mysql.ts';

const HOME = join(CACHE, 'mysql-5.7');
const PROGRAM = join(HOME, 'mysqld');

/** Oracle's MySQL 5.7, which has no RETURNING and no window functions. */
export const oracleMysql: HostedServer = {
  ...RESTRICTED,
  name: 'mysql',

  async start(newProcess) {
    if (!existsSync(PROGRAM)) throw new Error('MySQL 5.7 is missing: on x86-64 Linux, run .ci/install');
    const server = newProcess();
    server.env = { ...process.env, LD_LIBRARY_PATH: HOME };
    const places = [`--basedir=${HOME}`, `--lc-messages-dir=${join(HOME, 'share/mysql')}`];
    await server.prepare(PROGRAM, [...storageOptions(server), ...places, '--initialize-insecure']);
    return startAwkwardMysql(server, PROGRAM, [...places, '--secure-file-priv=NULL']);
  },

  // It parses a CHECK and ignores it, so triggers raise the error that MySQL 8 would.
  complete(sql) {
    const [, table, column, rest] = /^create table (\w+) .*\bcheck \((\w+) ([^()]+)\)/s.exec(sql) ?? [];
    const refusal = `signal sqlstate 'HY000' set mysql_errno = 3819, message_text = 'Check constraint ''${table}_chk_1'' is violated.'`;
    return (table ? ['insert', 'update'] : []).map(
      (event) => `create trigger ${table}_${event} before ${event} on ${table} for each row
        if not (new.${column} ${rest}) then ${refusal}; end if`,
    );
  },
};
