import { withMembers } from '@rowpipe/core';
import type { Database } from '../contracts/index.ts';
import { type Connection, sqlStoreOf } from '../sql/index.ts';
import { sqlDatabase } from '../sql/sql-database.ts';

/** Runs work on one connection. After a failure the connection is discarded, and so are its settings. */
export async function onConnection<T>(database: Database, work: (connection: Connection) => Promise<T>): Promise<T> {
  const connection = await sqlStoreOf(database, 'copy').driver.acquire();
  let failed = true;
  try {
    const result = await work(connection);
    failed = false;
    return result;
  } finally {
    await connection.release(failed);
  }
}

/** The same database, with its connections from `acquire`. */
export function throughConnections(database: Database, acquire: () => Promise<Connection>): Database {
  const { driver } = sqlStoreOf(database, 'copy');
  return sqlDatabase({ ...driver, identity: {}, shared: false, acquire, close: async () => {} });
}

/**
 * A snapshot for an engine that cannot share one between connections. Its readers take turns on the connection on
 * which `begin` has started it.
 */
export function withSingleSnapshot<T>(
  database: Database,
  begin: readonly string[],
  work: (snapshot: Database) => Promise<T>,
): Promise<T> {
  return onConnection(database, async (connection) => {
    let free: Promise<unknown> = Promise.resolve();
    const acquire = async (): Promise<Connection> => {
      const before = free;
      let release = async (): Promise<void> => {};
      free = new Promise<void>((resolve) => {
        release = async () => resolve();
      });
      await before;
      return withMembers(connection, { release });
    };
    // Both sides of a comparison may be one SQLite file, which has one connection.
    if (await connection.inTransaction()) return work(throughConnections(database, acquire));
    const { shared } = sqlStoreOf(database, 'copy').driver;
    let result: T;
    try {
      for (const sql of begin) await connection.query(sql);
      result = await work(throughConnections(database, acquire));
    } catch (error) {
      // Discarding ends the transaction without waiting for the rest of a result.
      if (shared) await connection.rollback();
      throw error;
    }
    await connection.rollback();
    return result;
  });
}
