import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { invalidOption, RowpipeError, toRowpipeError } from '@rowpipe/core';
import type { ConnectOptions } from '../contracts/index.ts';
import { type Driver, type SqlDialect, unknownParameter } from '../sql/index.ts';
import { loadSqlite } from './load-sqlite.ts';
import { isNodeSqlite, nodeSqliteHandle } from './node-sqlite-handle.ts';
import { SqliteConnection } from './sqlite-connection.ts';
import { sqliteDialect } from './sqlite-dialect.ts';
import { withEpochTimes } from './sqlite-epoch-times.ts';
import type { Handle } from './sqlite-handle.ts';
import { addressOf } from './sqlite-url.ts';

const wrapped = new WeakMap<object, Handle>();
const connections = new WeakMap<Handle, SqliteConnection>();
/** Two handles on one file would block each other, and the one thread with them, so a file is opened once. */
const files = new Map<string, { handle: Handle; users: number }>();

function handleOf(given: object): Handle {
  if (!isNodeSqlite(given)) return given as Handle;
  if (!wrapped.has(given)) wrapped.set(given, nodeSqliteHandle(given));
  return wrapped.get(given) as Handle;
}

/** With `release`, the handle is rowpipe's own. */
function driverOf(
  handle: Handle,
  label: string,
  dialect: SqlDialect,
  release?: (connection: SqliteConnection) => Promise<void>,
): Driver {
  const connection = connections.get(handle) ?? new SqliteConnection(handle, label, release !== undefined);
  connections.set(handle, connection);
  let closing: Promise<void> | undefined;
  return {
    dialect,
    label,
    identity: handle,
    shared: true,
    async acquire() {
      if (closing || !handle.open)
        throw new RowpipeError('CONNECTION_FAILED', 'the database is closed', { source: label });
      return connection;
    },
    close: () => (closing ??= Promise.resolve(release?.(connection))),
  };
}

function identityOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return join(realpathSync(dirname(resolve(path))), basename(path));
  }
}

function dialectFor(timestampFormat = 'iso8601'): SqlDialect {
  if (timestampFormat === 'iso8601') return sqliteDialect;
  if (timestampFormat === 'unixepoch' || timestampFormat === 'unixepoch-ms')
    return withEpochTimes(sqliteDialect, timestampFormat);
  throw invalidOption('connect', 'timestampFormat must be iso8601, unixepoch or unixepoch-ms');
}

/** Takes a handle of better-sqlite3 or `node:sqlite`, or `sqlite:` and a path or `:memory:`. */
export async function sqliteDriver(target: string | object, { timestampFormat }: ConnectOptions): Promise<Driver> {
  if (typeof target !== 'string') {
    const handle = handleOf(target);
    return driverOf(handle, handle.name, dialectFor(timestampFormat));
  }
  const { path, readonly, fileMustExist, unknown, ...address } = addressOf(target);
  const dialect = dialectFor(timestampFormat ?? address.timestampFormat);
  const open = await loadSqlite();
  try {
    const key = path === ':memory:' ? undefined : `${readonly} ${identityOf(path)}`;
    const file = files.get(key ?? '') ?? {
      handle: open(path, { timeout: 1000, readonly, fileMustExist }),
      users: 0,
    };
    file.users++;
    if (key) files.set(key, file);
    const driver = driverOf(file.handle, path, dialect, async (connection) => {
      if (--file.users > 0) return;
      files.delete(key ?? '');
      await connection.drain();
      file.handle.close();
    });
    return { ...driver, notices: unknown.map(unknownParameter) };
  } catch (error) {
    throw toRowpipeError(error, 'CONNECTION_FAILED', { source: path });
  }
}
