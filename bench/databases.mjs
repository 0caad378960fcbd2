import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { createJiti } from 'jiti';
import { here } from './inputs.mjs';
import { run } from './measure.mjs';

const jiti = createJiti(import.meta.url);
const { SERVERS } = await jiti.import('../test/support/servers.ts');
const { freePort, ServerProcess } = await jiti.import('../test/support/servers-process.ts');
export const { findProgram } = await jiti.import('../test/support/programs.ts');

const NAME = 'rowpipe_bench';
const cleanUps = [];
const urls = new Map();

/** Thrown for a line or a peer that cannot run on this machine. */
export class Missing extends Error {}

export function need(program, howToGet = `apt-get install ${program}`, folders = []) {
  const path = findProgram(program, folders);
  if (!path) throw new Missing(`${program} is missing; to get it: ${howToGet}`);
  return path;
}

/** The server that the variable names, or else a throwaway one, as in the tests. */
export async function server(variable) {
  if (process.env[variable]) return process.env[variable];
  if (!urls.has(variable)) {
    const { program, howToGet, folders, start } = SERVERS.find((one) => one.variable === variable);
    const path = need(program, howToGet, folders);
    const started = new ServerProcess();
    cleanUps.push(() => started.stop());
    urls.set(variable, await start(started, path, await freePort()));
  }
  return urls.get(variable);
}

export async function stopServers() {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
  urls.clear();
}

const withDatabase = (url) => url.replace(/^([^/]*\/\/[^/?]*)[^?]*/, `$1/${NAME}`);

/** A database as its own command line client reaches it. */
function sqlDatabase(url, client, length) {
  const ask = (sql) => run([...client(), sql]).trim();
  return {
    url,
    ask,
    /** The same sums as `digest`. */
    digest(table = 'orders') {
      const cents = 'round(cast(price as decimal(10, 2)) * 100)';
      const sums = [
        '1',
        'cast(id as integer)',
        'cast(quantity as integer)',
        cents,
        `${length}(customer)`,
        `coalesce(${length}(note), 0)`,
      ];
      const [rows, ids, quantities, total, letters, notes] = ask(
        `select ${sums.map((one) => `sum(${one})`)} from ${table}`,
      )
        .split(/[|\t]/)
        .map(Number);
      return { rows, ids, quantities, cents: total, letters, notes };
    },
  };
}

export async function postgres() {
  const root = await server('ROWPIPE_TEST_POSTGRES_URL');
  const url = withDatabase(root);
  const psql = (target) => [
    need('psql', 'apt-get install postgresql-client'),
    '-XqAt',
    '-v',
    'ON_ERROR_STOP=1',
    target,
  ];
  const drop = () => run([...psql(root), '-c', `drop database if exists ${NAME} with (force)`]);
  cleanUps.push(drop);
  return {
    ...sqlDatabase(url, () => [...psql(url), '-c'], 'length'),
    client: psql(url),
    reset(schema = 'orders.sql') {
      drop();
      run([...psql(root), '-c', `create database ${NAME}`]);
      run([...psql(url), '-f', here(`sql/${schema}`), '-c', 'checkpoint']);
    },
  };
}

export async function mariadb() {
  const url = withDatabase(await server('ROWPIPE_TEST_MYSQL_URL'));
  const { hostname, port, username, password } = new URL(url);
  const login = [
    need('mariadb', 'apt-get install mariadb-client'),
    '--no-defaults',
    '--protocol=tcp',
    `-h${hostname}`,
    `-P${port || 3306}`,
    `-u${username}`,
    `--password=${password}`,
  ];
  const client = [...login, '--default-character-set=utf8mb4', '--local-infile', NAME];
  const drop = () => run([...login, '-e', `drop database if exists ${NAME}`]);
  cleanUps.push(drop);
  return {
    ...sqlDatabase(url, () => [...client, '-N', '-e'], 'char_length'),
    client,
    reset() {
      drop();
      run([...login, '-e', `create database ${NAME} charset utf8mb4`]);
      run(client, { input: here('sql/orders.sql') });
    },
  };
}

export function sqlite(folder) {
  const path = join(folder, 'orders.db');
  const client = [need('sqlite3'), path];
  return {
    ...sqlDatabase(`sqlite:${path}`, () => client, 'length'),
    path,
    client,
    reset() {
      rmSync(path, { force: true });
      run(client, { input: here('sql/orders.sql') });
    },
  };
}

export async function mongodb() {
  const url = withDatabase(await server('ROWPIPE_TEST_MONGO_URL'));
  const { MongoClient } = await import('mongodb');
  const client = new MongoClient(url);
  const reset = () => client.db().dropDatabase();
  cleanUps.push(() => reset().finally(() => client.close()));
  return { url, reset, rows: () => client.db().collection('orders').find() };
}
