import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, type ServerProcess } from '../../support/servers-process.ts';

export const HOST = '127.0.0.1';
const GERMAN = 'de_DE.UTF-8';

/** Every setting that changes how a value is written or read, away from its default. */
const AWKWARD = {
  datestyle: 'German, DMY',
  intervalstyle: 'sql_standard',
  timezone: 'Asia/Kathmandu',
  extra_float_digits: '-3',
  bytea_output: 'escape',
  xmlbinary: 'hex',
  xmloption: 'document',
  array_nulls: 'off',
  standard_conforming_strings: 'off',
  escape_string_warning: 'off',
  backslash_quote: 'off',
  quote_all_identifiers: 'on',
  transform_null_equals: 'on',
  client_encoding: 'LATIN9',
  default_transaction_isolation: 'repeatable read',
  statement_timeout: '50s',
  idle_in_transaction_session_timeout: '50s',
};
const THROWAWAY = { fsync: 'off', synchronous_commit: 'off', full_page_writes: 'off', jit: 'off' };

/** Roles with these names can connect only in that way. All others are trusted. */
const ACCESS = `hostssl all scram ${HOST}/32 scram-sha-256
host all scram ${HOST}/32 reject
hostnossl all plain ${HOST}/32 trust
host all plain ${HOST}/32 reject
host all all ${HOST}/32 trust
`;

export async function runSql(url: string, ...statements: string[]) {
  const { default: pg } = await import('pg');
  const client = new pg.Client(url);
  await client.connect();
  try {
    for (const statement of statements) await client.query(statement);
  } finally {
    await client.end();
  }
}

/** Makes server.crt, which is its own authority and is valid for 127.0.0.1 alone, and server.key. */
export async function makeCertificate(server: ServerProcess) {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=rowpipe-test';
  const files = `-addext subjectAltName=IP:${HOST} -keyout server.key -out server.crt`;
  await server.prepare('openssl', `${request} ${files}`.split(' '));
  chmodSync(join(server.folder, 'server.key'), 0o600);
  return join(server.folder, 'server.crt');
}

/** Starts the PostgreSQL in `bin` with a German locale and a private certificate. Gives its superuser's URL. */
export async function startGermanPostgres(server: ServerProcess, bin: string) {
  const { folder } = server;
  const port = await freePort();
  const url = `postgres://postgres@${HOST}:${port}/postgres`;
  server.dropRoot();
  // The locale is compiled into the server's own folder, so the system needs only its source.
  await server.prepare('mkdir', ['locales']);
  await server.prepare('localedef', ['-i', 'de_DE', '-f', 'UTF-8', join(folder, 'locales', GERMAN)]);
  server.env = { ...process.env, LOCPATH: join(folder, 'locales'), LANGUAGE: 'de' };
  await server.prepare(
    join(bin, 'initdb'),
    `-D data -U postgres -A trust -E UTF8 --locale=${GERMAN} --no-sync`.split(' '),
  );
  writeFileSync(join(folder, 'data', 'pg_hba.conf'), ACCESS);
  const certificate = await makeCertificate(server);
  const tls = { ssl: 'on', ssl_cert_file: certificate, ssl_key_file: join(folder, 'server.key') };
  const settings = { ...AWKWARD, ...THROWAWAY, ...tls, listen_addresses: HOST, port, unix_socket_directories: '' };
  const flags = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  await server.start(join(bin, 'postgres'), ['-D', 'data', ...flags], () => runSql(url), 'SIGQUIT');
  return url;
}
