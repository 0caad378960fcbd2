import { connect } from '@rowpipe/databases/connect';
import { freshUrl } from '../support/databases.ts';

/** Runs statements, and gives the rows of the last. */
export async function ask(url: string, ...statements: string[]) {
  const database = await connect(url);
  try {
    let rows: Record<string, unknown>[] = [];
    for (const sql of statements) rows = await database.query(sql);
    return rows;
  } finally {
    await database.close();
  }
}

export async function urlWith(engine: string, ...statements: string[]) {
  const url = await freshUrl(engine);
  await ask(url, ...statements);
  return url;
}

export const column = async (url: string, sql: string) => (await ask(url, sql)).map((row) => Object.values(row)[0]);

const TABLES = {
  sqlite: "select name from sqlite_master where type = 'table' and name <> 'sqlite_sequence' order by 1",
  postgres: "select tablename from pg_tables where schemaname = 'public' order by 1",
  mysql:
    "select table_name from information_schema.tables where table_schema = database() and table_type = 'BASE TABLE' order by 1",
};

export const tablesIn = (url: string) => column(url, TABLES[url.split(':')[0] as keyof typeof TABLES]);

export const failure = (work: Promise<unknown>) =>
  work.then(
    () => Promise.reject(new Error('it did not fail')),
    (error) => error,
  );
