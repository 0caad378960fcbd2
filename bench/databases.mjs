import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect } from 'node:net';
import { basename, join } from 'node:path';
import { createJiti } from 'jiti';
import { here } from './inputs.mjs';
import { run } from './measure.mjs';

const jiti = createJiti(import.meta.url);
const { SERVERS } = await jiti.import('../test/support/servers.ts');
const { freePort, ServerProcess } = await jiti.import('../test/support/servers-process.ts');
export const { findProgram } = await jiti.import('../test/support/programs.ts');

const cleanUps = [];
const made = new Map();

/** Thrown for a line or a peer that cannot run on this machine. */
export class Missing extends Error {}

export function need(program, howToGet = `apt-get install ${program}`, folders = []) {
  const path = findProgram(program, folders);
  if (!path) throw new Missing(`${program} is missing; to get it: ${howToGet}`);
  return path;
}

/** Servers and source tables are made when a line first needs them, and last for the run. */
function shared(key, make) {
  if (!made.has(key)) made.set(key, make());
  return made.get(key);
}

function serverProcess() {
  const started = new ServerProcess();
  cleanUps.push(() => started.stop());
  return started;
}

/** The server that the variable names, or else a throwaway one, as in the tests. */
export const server = (variable) =>
  shared(variable, async () => {
    if (process.env[variable]) return process.env[variable];
    const { program, howToGet, folders, start } = SERVERS.find((one) => one.variable === variable);
    const path = need(program, howToGet, folders);
    return start(serverProcess(), path, await freePort());
  });

export async function stopServers() {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
}

/** The process id keeps two runs on one server apart. */
const databaseName = (label) => `rowpipe_bench_${process.pid}_${label.replace(/\W/g, '_')}`;
const withDatabase = (url, name) => url.replace(/^([^/]*\/\/[^/?]*)[^?]*/, `$1/${name}`);

/** A database as its own command line client reaches it. `length` and `days` are SQL that differs by engine. */
function sqlDatabase(url, client, { length, days }) {
  const ask = (sql) => run([...client, sql]).trim();
  const sums = {
    rows: '1',
    ids: 'cast(id as integer)',
    quantities: 'cast(quantity as integer)',
    cents: 'round(cast(price as decimal(10, 2)) * 100)',
    letters: `${length}(customer)`,
    notes: `coalesce(${length}(note), 0)`,
    days,
    accented: "case when customer like '%Müller' then 1 else 0 end",
  };
  return {
    url,
    ask,
    /** The same sums as `digest`. */
    digest(table = 'orders') {
      const values = ask(`select ${Object.values(sums).map((one) => `sum(${one})`)} from ${table}`).split(/[|\t]/);
      return Object.fromEntries(Object.keys(sums).map((name, at) => [name, Number(values[at])]));
    },
  };
}

const psql = (url) => [need('psql', 'apt-get install postgresql-client'), '-XqAt', '-v', 'ON_ERROR_STOP=1', url];

/** How rowpipe and psql reach a database. */
const postgresAt = (url) => ({
  url,
  client: psql(url),
  loader: (csv) => [...psql(url), '-c', `\\copy orders from '${csv}' csv header`],
});

export async function postgres(label = 'target') {
  const root = await server('ROWPIPE_TEST_POSTGRES_URL');
  const name = databaseName(label);
  const url = withDatabase(root, name);
  const drop = [...psql(root), '-c', `drop database if exists ${name} with (force)`];
  cleanUps.push(() => run(drop));
  const dialect = { length: 'length', days: "cast(ordered_on as date) - date '1970-01-01'" };
  return {
    ...sqlDatabase(url, [...psql(url), '-c'], dialect),
    ...postgresAt(url),
    name,
    settle: () => run([...psql(url), '-c', 'vacuum analyze', '-c', 'checkpoint']),
    reset(schema = 'orders.sql') {
      run([...drop, '-c', `create database ${name}`]);
      run([...psql(url), '-f', here(`sql/${schema}`), '-c', 'checkpoint']);
    },
    resetTo: (template) => run([...drop, '-c', `create database ${name} template ${template.name} strategy file_copy`]),
  };
}

/** The same PostgreSQL database behind a 20 ms round trip. Set-up and checks still go to it directly. */
export async function distant(db) {
  const url = new URL(db.url);
  if (!['127.0.0.1', 'localhost'].includes(url.hostname)) throw new Missing('the delay needs a server on 127.0.0.1');
  const port = await shared('lag', async () => {
    const listen = await freePort();
    const ready = () => once(connect(listen, '127.0.0.1').end().resume(), 'connect');
    const args = [here('lag.mjs'), String(listen), url.port || '5432', '20'];
    await serverProcess().start(process.execPath, args, ready, 'SIGTERM');
    return listen;
  });
  url.host = `127.0.0.1:${port}`;
  return { ...db, ...postgresAt(url.href) };
}

export async function mariadb(label = 'target') {
  const name = databaseName(label);
  const url = withDatabase(await server('ROWPIPE_TEST_MYSQL_URL'), name);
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
  const client = [...login, '--default-character-set=utf8mb4', '--local-infile', name];
  const drop = () => run([...login, '-e', `drop database if exists ${name}`]);
  cleanUps.push(drop);
  const format = `character set utf8mb4 fields terminated by ',' optionally enclosed by '"' escaped by '' ignore 1 lines`;
  return {
    ...sqlDatabase(url, [...client, '-N', '-e'], { length: 'char_length', days: "datediff(ordered_on, '1970-01-01')" }),
    client,
    loader: (csv) => [...client, '-e', `load data local infile '${csv}' into table orders ${format}`],
    reset() {
      drop();
      run([...login, '-e', `create database ${name} charset utf8mb4`]);
      run(client, { input: here('sql/orders.sql') });
    },
  };
}

export function sqlite(folder, label = 'target') {
  const path = join(folder, `${label}.db`);
  const client = [need('sqlite3'), path];
  return {
    ...sqlDatabase(`sqlite:${path}`, client, { length: 'length', days: "strftime('%s', ordered_on) / 86400" }),
    path,
    client,
    loader: (csv) => [...client, `.import --csv --skip 1 '${csv}' orders`],
    reset() {
      rmSync(path, { force: true });
      run(client, { input: here('sql/orders.sql') });
    },
  };
}

/** A database that holds a CSV file's orders, loaded once for all lines. No line may change it. */
export async function filled(open, csv) {
  const db = await open(basename(csv));
  return shared(db.url, () => {
    db.reset();
    run(db.loader(csv));
    db.settle?.();
    return db;
  });
}

export async function mongodb() {
  const url = withDatabase(await server('ROWPIPE_TEST_MONGO_URL'), databaseName('target'));
  const { MongoClient } = await import('mongodb');
  const client = new MongoClient(url);
  const reset = () => client.db().dropDatabase();
  cleanUps.push(() => reset().finally(() => client.close()));
  return { url, reset, rows: () => client.db().collection('orders').find() };
}
