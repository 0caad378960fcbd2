import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CACHE, findProgram } from '../../support/programs.ts';
import { freePort, type ServerProcess } from '../../support/servers-process.ts';
import type { HostedServer } from '../hosted-server.ts';
import { HOST, makeCertificate, runSql, startGermanPostgres } from './german-postgres.ts';

const POSTGRES_18 = join(CACHE, 'postgres-18');

/** Transaction mode. Each transaction gets the backend that has been idle longest, so rarely the same one twice. */
async function startPgBouncer(server: ServerProcess, program: string, backend: string) {
  const port = await freePort();
  server.dropRoot();
  const certificate = await makeCertificate(server);
  const settings = `[databases]
* = host=${HOST} port=${new URL(backend).port}
[pgbouncer]
listen_addr = ${HOST}
listen_port = ${port}
unix_socket_dir =
pool_mode = transaction
server_round_robin = 1
auth_type = trust
auth_file = users.txt
client_tls_sslmode = require
client_tls_cert_file = server.crt
client_tls_key_file = server.key
server_tls_sslmode = disable
`;
  writeFileSync(join(server.folder, 'pgbouncer.ini'), settings);
  writeFileSync(join(server.folder, 'users.txt'), '"app" ""\n');
  const url = `postgres://app@${HOST}:${port}/postgres?sslmode=verify-full&sslrootcert=${certificate}`;
  await server.start(program, ['pgbouncer.ini'], () => runSql(url), 'SIGKILL');
  return url;
}

/** PostgreSQL 18 in German behind a busy PgBouncer, for a role that can neither create tables nor temporary ones. */
export const pooledPostgres: HostedServer = {
  name: 'postgres',
  engine: 'postgres',

  async start(newProcess) {
    const pgbouncer = findProgram('pgbouncer');
    if (!pgbouncer || !existsSync(POSTGRES_18))
      throw new Error('PgBouncer or PostgreSQL 18 is missing: run .ci/install');
    const server = newProcess();
    // The account that runs the server may have no access to the checkout.
    cpSync(POSTGRES_18, join(server.folder, 'postgres'), { recursive: true, verbatimSymlinks: true });
    const admin = await startGermanPostgres(server, join(server.folder, 'postgres', 'bin'));
    await runSql(admin, 'create role app login');
    return { admin, restricted: await startPgBouncer(newProcess(), pgbouncer, admin) };
  },

  // Without USAGE on its sequence, no row can be inserted into a table with a serial column.
  grants: (database) => [
    `revoke all on database ${database} from public; grant connect on database ${database} to app;
     revoke all on schema public from public, app; grant usage on schema public to app;
     alter default privileges grant usage on schemas to app;
     alter default privileges grant select, insert, update, delete on tables to app;
     alter default privileges grant usage on sequences to app`,
  ],

  createGrants: () => ['grant create on schema public to app'],

  async keepBusy(url) {
    const { default: pg } = await import('pg');
    const pool = new pg.Pool({ connectionString: url }).on('error', () => {});
    const occupy = () => Promise.all([1, 2, 3].map(() => pool.query('select pg_sleep(0.01)')));
    let stopped = false;
    await occupy();
    const working = (async () => {
      for (; !stopped; await sleep(30)) await occupy();
    })();
    return async () => {
      stopped = true;
      await working.finally(() => pool.end());
    };
  },
};
