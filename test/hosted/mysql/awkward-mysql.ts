import { join } from 'node:path';
import { freePort, IS_ROOT, type ServerProcess } from '../../support/servers-process.ts';
import type { HostedServer, HostedUrls } from '../hosted-server.ts';

const HOST = '127.0.0.1';

export const words = (text: string) => text.trim().split(/\s+/);

/** Settings that change values, counts or messages, and that MySQL and MariaDB both have. */
const OPTIONS = words(`
  --lc-messages=de_DE --lc-time-names=de_DE --default-time-zone=+05:45 --character-set-server=latin1
  --group-concat-max-len=4 --max-join-size=1000 --transaction-isolation=READ-UNCOMMITTED --local-infile=1
  --max-connections=300 --performance-schema=0 --ssl-cert=../server.crt --ssl-key=../server.key --socket=socket`);

/** The same, for settings without a command-line option. */
const GLOBALS = `set global sql_select_limit = 1, global sql_safe_updates = 1, global sql_auto_is_null = 1,
  global sql_notes = 0, global sql_quote_show_create = 0, global completion_type = 'CHAIN', global autocommit = 0`;

/** What both the installer and the server are given. The data need not outlive a crash. */
export const storageOptions = (server: ServerProcess) => [
  '--no-defaults',
  `--datadir=${join(server.folder, 'data')}`,
  ...(IS_ROOT ? ['--user=root'] : []),
  ...words(`--innodb-flush-log-at-trx-commit=0 --innodb-doublewrite=0 --innodb-flush-method=nosync --sync-frm=0
    --innodb-file-per-table=0 --innodb-use-native-aio=0`),
];

/** Starts an installed server in German, with a private certificate and the account `app`. */
export async function startAwkwardMysql(
  server: ServerProcess,
  program: string,
  options: readonly string[],
  statements: readonly string[] = [],
): Promise<HostedUrls> {
  const { createConnection } = await import('mysql2');
  const port = await freePort();
  const request = `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=rowpipe-test -addext subjectAltName=IP:${HOST}`;
  await server.prepare('openssl', words(`${request} -keyout server.key -out server.crt`));
  // The promise API rewrites an error's stack, which crashes Vite's source maps in a project's global set-up.
  const run = (sql: string) =>
    new Promise((resolve, reject) => {
      const root = createConnection({ host: HOST, port, user: 'root', ssl: { rejectUnauthorized: false } });
      root.on('error', reject).query(sql, (error) => (error ? reject(error) : root.end(resolve)));
    });
  const all = [...storageOptions(server), `--bind-address=${HOST}`, `--port=${port}`, ...OPTIONS, ...options];
  await server.start(program, all, () => run('do 0'), 'SIGKILL');
  for (const sql of ["create user app identified by 'secret'", ...statements, GLOBALS]) await run(sql);
  return {
    admin: `mysql://root@${HOST}:${port}/mysql?ssl-mode=REQUIRED`,
    restricted: `mysql://app:secret@${HOST}:${port}/mysql?ssl-mode=VERIFY_IDENTITY&ssl-ca=${join(server.folder, 'server.crt')}`,
  };
}

/** The account can change rows, and can see neither triggers nor other databases. */
export const RESTRICTED: Pick<HostedServer, 'engine' | 'grants' | 'createGrants'> = {
  engine: 'mysql',
  grants: (database) => [`grant select, insert, update, delete, create temporary tables on ${database}.* to app`],
  createGrants: (database) => [`grant create, drop, alter on ${database}.* to app`],
};
