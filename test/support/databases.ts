import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { connect } from '@rowpipe/databases/connect';
import { afterAll, onTestFinished } from 'vitest';
import { scratch } from './files.ts';

const SERVERS: Record<string, string | undefined> = {
  sqlite: 'sqlite:',
  postgres: process.env.ROWPIPE_TEST_POSTGRES_URL,
  mysql: process.env.ROWPIPE_TEST_MYSQL_URL,
  mongodb: process.env.ROWPIPE_TEST_MONGO_URL,
  'mongodb-replica': process.env.ROWPIPE_TEST_MONGO_REPLICA_URL,
};

/** The engines that have a server. The global set-up has said which have none, or has failed in CI. */
export const SQL_ENGINES = ['sqlite', 'postgres', 'mysql'].filter((engine) => SERVERS[engine]);
export const ENGINES = [...SQL_ENGINES, 'mongodb'].filter((engine) => SERVERS[engine]);

const newName = () => `rowpipe_test_${randomBytes(6).toString('hex')}`;

function urlOf(engine: string, name: string) {
  return (SERVERS[engine] as string).replace(/^([^/]*\/\/[^/?]*)[^?]*/, `$1/${name}`);
}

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
  select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and pid <> pg_backend_pid();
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

/** The URL of an empty database that lasts as long as the test. `mongodb-replica` is an engine too. */
export async function freshUrl(engine: string) {
  if (engine === 'sqlite') return `sqlite:${join(scratch(), 'test.db')}`;
  if (engine === 'postgres') return urlOf(engine, await freshPostgres());
  return urlOf(engine, engine === 'mysql' ? await freshMysql() : freshMongo(engine));
}

/** An empty database, after the given statements, that is closed when the test ends. */
export async function freshDatabase(engine: string, ...statements: string[]) {
  const database = await connect(await freshUrl(engine));
  onTestFinished(() => database.close());
  for (const statement of statements) await database.query(statement);
  return database;
}
