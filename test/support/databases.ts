import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { connect } from '@rowpipe/databases/connect';
import { STORE } from '@rowpipe/databases/contracts';
import { afterAll, onTestFinished } from 'vitest';
import type { HostedUrls } from '../hosted/hosted-server.ts';
import { HOSTED_SERVERS, variableOf } from '../hosted/hosted-servers.ts';
import { scratch } from './files.ts';

/** Under `npm run test:hosted`: the one server that this file's tests use. */
const hosted = HOSTED_SERVERS.find(({ name }) => name === process.env.ROWPIPE_TEST_HOSTED);
const hostedUrls: HostedUrls | undefined = hosted && JSON.parse(process.env[variableOf(hosted)] as string);

const LOCAL_SERVERS = {
  sqlite: 'sqlite:',
  postgres: process.env.ROWPIPE_TEST_POSTGRES_URL,
  mysql: process.env.ROWPIPE_TEST_MYSQL_URL,
  mongodb: process.env.ROWPIPE_TEST_MONGO_URL,
  'mongodb-replica': process.env.ROWPIPE_TEST_MONGO_REPLICA_URL,
};

const SERVERS: Record<string, string | undefined> = hosted ? { [hosted.engine]: hostedUrls?.admin } : LOCAL_SERVERS;

/** The engines that have a server. The global set-up has said which have none, or has failed in CI. */
export const SQL_ENGINES = ['sqlite', 'postgres', 'mysql'].filter((engine) => SERVERS[engine]);
export const ENGINES = [...SQL_ENGINES, 'mongodb'].filter((engine) => SERVERS[engine]);

const newName = () => `rowpipe_test_${randomBytes(6).toString('hex')}`;

const SERVER_AND_DATABASE = /^([^/]*\/\/[^/?]*)\/?([^?]*)/;
const withDatabase = (url: string, name: string) => url.replace(SERVER_AND_DATABASE, `$1/${name}`);
const databaseOf = (url: string) => SERVER_AND_DATABASE.exec(url)?.[2] as string;
const urlOf = (engine: string, name: string) => withDatabase(SERVERS[engine] as string, name);

/** The URL with which an administrator reaches the database of a `freshUrl`. */
export const adminUrl = (url: string) =>
  hosted && !url.startsWith('sqlite:') ? urlOf(hosted.engine, databaseOf(url)) : url;

async function run(url: string | undefined, ...statements: string[]) {
  const database = await connect(url as string);
  try {
    for (const statement of statements) await database.query(statement);
  } finally {
    await database.close();
  }
}

// Creating and dropping a PostgreSQL database is slow, so a test file empties its databases and uses them again.
const created: string[] = [];
const spare: string[] = [];

afterAll(async () => {
  if (created.length > 0) await run(SERVERS.postgres, ...created.map((name) => `drop database ${name} with (force)`));
});

const EMPTY_POSTGRES = `
  select pg_terminate_backend(pid) from pg_stat_activity
  where datname = current_database() and pid <> pg_backend_pid() ${hosted ? "and state <> 'idle'" : ''};
  do $$ declare s text; begin
    for s in select nspname from pg_namespace where nspname !~ '^pg_' and nspname <> 'information_schema' loop
      execute format('drop schema %I cascade', s);
    end loop;
  end $$;
  create schema public`;

async function freshPostgres() {
  const used = spare.pop();
  const name = used ?? newName();
  if (used) await run(urlOf('postgres', name), EMPTY_POSTGRES);
  else await run(SERVERS.postgres, `create database ${name}`);
  if (!used) created.push(name);
  onTestFinished(() => void spare.push(name));
  return name;
}

async function freshMysql() {
  const name = newName();
  await run(SERVERS.mysql, `create database ${name} charset utf8mb4 collate utf8mb4_general_ci`);
  onTestFinished(() => run(SERVERS.mysql, `drop database ${name}`));
  return name;
}

function freshMongo(engine: string) {
  const name = newName();
  onTestFinished(async () => {
    const { MongoClient } = await import('mongodb');
    const client = new MongoClient(urlOf(engine, name));
    await client
      .db()
      .dropDatabase()
      .finally(() => client.close());
  });
  return name;
}

/** Lets the restricted account into an empty database, and gives its URL. */
async function restrictedUrl(server: NonNullable<typeof hosted>, name: string) {
  const url = withDatabase(hostedUrls?.restricted as string, name);
  await run(adminUrl(url), ...server.grants(name));
  const stop = await server.keepBusy?.(url);
  if (stop) onTestFinished(stop);
  return url;
}

/** The URL of an empty database that lasts as long as the test. `mongodb-replica` is an engine too. */
export async function freshUrl(engine: string) {
  if (engine === 'sqlite') return `sqlite:${join(scratch(), 'test.db')}`;
  const name =
    engine === 'postgres' ? await freshPostgres() : engine === 'mysql' ? await freshMysql() : freshMongo(engine);
  return hosted ? restrictedUrl(hosted, name) : urlOf(engine, name);
}

const urls = new WeakMap<object, string>();

/**
 * Connects until the test ends. On a hosted server, `query` runs as the administrator, since tests use it to set up
 * and check. Readers, savers and `transaction` use the restricted account.
 */
export async function openDatabase(url: string) {
  const database = await connect(url);
  onTestFinished(() => database.close());
  if (!hosted || adminUrl(url) === url) return database;
  const admin = await connect(adminUrl(url));
  onTestFinished(() => admin.close());
  const query = async (sql: string, parameters?: unknown[]) => {
    const rows = await admin.query(sql, parameters);
    for (const statement of hosted.complete?.(sql) ?? []) await admin.query(statement);
    return rows;
  };
  const both = Object.defineProperty({ ...database, query }, STORE, { value: database[STORE] });
  urls.set(both, url);
  return both;
}

/** For a test in which rowpipe creates a table, which a hosted server's restricted account cannot otherwise. */
export async function allowCreate(database: object) {
  const url = urls.get(database);
  if (hosted && url) await run(adminUrl(url), ...hosted.createGrants(databaseOf(url)));
}

/** An empty database, after the given statements, that is closed when the test ends. */
export async function freshDatabase(engine: string, ...statements: string[]) {
  const database = await openDatabase(await freshUrl(engine));
  for (const statement of statements) await database.query(statement);
  return database;
}
