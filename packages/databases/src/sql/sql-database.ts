import { invalidOption, RowpipeError } from '@rowpipe/core';
import { type Database, SQL_CAPABILITIES, STORE, scopedDatabase } from '../contracts/index.ts';
import type { Connection, Driver } from './connection.ts';
import { rowDecoder } from './decode-rows.ts';
import { reportNotices } from './driver-notices.ts';
import { type SessionOptions, SqlSession } from './session/sql-session.ts';
import type { SqlStore } from './sql-store.ts';

/** The connection of an open transaction, as the only one that a driver has. */
function pinnedDriver(session: SqlSession, ended: () => boolean): Driver {
  const connection: Connection = Object.create(session.connection, { release: { value: async () => {} } });
  return {
    dialect: session.dialect,
    label: session.driver.label,
    notices: session.driver.notices,
    identity: connection,
    shared: true,
    async acquire() {
      if (ended()) throw invalidOption('transaction', 'it has ended', 'Await every run inside its function.');
      await session.begin();
      if (await connection.inTransaction()) return connection;
      throw new RowpipeError('DATABASE_ERROR', 'the server has ended the transaction, after a deadlock or DDL');
    },
    close: async () => {},
  };
}

/** A `Database` on any SQL engine. With `outer`, it is the one that `transaction` passes to its function. */
export function sqlDatabase(driver: Driver, outer?: SqlSession): Database {
  const open = async (options: SessionOptions): Promise<SqlSession> =>
    new SqlSession(driver, await driver.acquire(), { ...options, outer });
  const inSession = async <T>(options: SessionOptions, work: (session: SqlSession) => Promise<T>): Promise<T> => {
    const session = await open(options);
    let result: T;
    try {
      result = await work(session);
      await session.commit();
    } catch (error) {
      await session.close().catch(() => {});
      throw error;
    }
    await session.close();
    return result;
  };
  const store: SqlStore = {
    model: 'tables',
    capabilities: SQL_CAPABILITIES,
    label: driver.label,
    driver,
    sessionKey: driver.identity,
    session: ({ resource }) =>
      resource(driver.identity, ({ dryRun, signal, notice }) => {
        reportNotices(driver.notices, notice);
        return open({ dryRun, signal, notice });
      }),
    withSession: (work) => inSession({}, work),
    async dropTable(name) {
      await database.query(`drop table if exists ${driver.dialect.quote(name)}`);
    },
  };
  const database: Database = {
    engine: driver.dialect.engine,
    async query<T>(sql: string, parameters: readonly unknown[] = []) {
      const connection = await driver.acquire();
      try {
        const { columns, rows } = await connection.query(sql, parameters.map(driver.dialect.parameter));
        return rowDecoder(driver.dialect, columns)(rows) as T[];
      } finally {
        await connection.release();
      }
    },
    transaction: (work) =>
      inSession({ forUser: true }, async (session) => {
        let ended = false;
        const pinned = pinnedDriver(session, () => ended);
        try {
          await session.begin();
          const result = await work(sqlDatabase(pinned, session));
          await pinned.acquire();
          return result;
        } finally {
          ended = true;
        }
      }),
    scoped: (scope) => scopedDatabase(database, scope),
    close: () => driver.close(),
  };
  return Object.defineProperty(database, STORE, { value: store });
}
