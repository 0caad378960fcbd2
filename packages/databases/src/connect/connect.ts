import { checkOptions, invalidOption, is, redact, toRowpipeError } from '@rowpipe/core';
import { type ConnectOptions, type Database, isDatabase } from '../contracts/index.ts';
import { connectMongo, isMongoHandle } from '../mongodb/index.ts';
import { isMysqlHandle, mysqlDriver } from '../mysql/index.ts';
import { isPostgresHandle, postgresDriver } from '../postgres/index.ts';
import { type Driver, sqlDatabase } from '../sql/index.ts';
import { isSqliteHandle, sqliteDriver } from '../sqlite/index.ts';

interface Engine {
  readonly scheme: RegExp;
  isHandle(value: object): boolean;
  open(target: string | object, options: ConnectOptions): Promise<Database>;
}

const sql =
  (driver: (target: string | object, options: ConnectOptions) => Promise<Driver>): Engine['open'] =>
  async (target, options) =>
    sqlDatabase(await driver(target, options));

const ENGINES: readonly Engine[] = [
  { scheme: /^sqlite3?:/i, isHandle: isSqliteHandle, open: sql(sqliteDriver) },
  { scheme: /^postgres(ql)?:\/\//i, isHandle: isPostgresHandle, open: sql(postgresDriver) },
  { scheme: /^(mysql|mariadb):\/\//i, isHandle: isMysqlHandle, open: sql(mysqlDriver) },
  { scheme: /^mongodb(\+srv)?:\/\//i, isHandle: isMongoHandle, open: connectMongo },
];

/**
 * Opens a database from a URL (`sqlite:`, `postgres:`, `mysql:`, `mongodb:`), or wraps a pool, client or handle
 * of better-sqlite3, pg, mysql2 or mongodb, which it never closes. If a single connection has a transaction
 * open, runs join it.
 *
 * @example
 * const db = await connect('sqlite:shop.db');
 */
export function connect(target: string | object, options: ConnectOptions): Promise<Database>;
export function connect(target: string | object): Promise<Database>;
export async function connect(target: string | object, options: ConnectOptions = {}): Promise<Database> {
  // In `urls.map(connect)`, the second argument is an index.
  if (typeof options === 'number') return connect(target);
  checkOptions('connect', options, {
    timestampFormat: is.oneOf('iso8601', 'unixepoch', 'unixepoch-ms'),
    zeroDates: is.oneOf('null', 'keep'),
  });
  if (isDatabase(target)) return target;
  const given = target instanceof URL ? target.href : target;
  const engine = ENGINES.find(({ scheme, isHandle }) =>
    typeof given === 'string' ? scheme.test(given) : Object(given) === given && isHandle(given),
  );
  if (!engine) {
    const shown = typeof given === 'string' && !/password|pwd/i.test(given) ? `"${redact(given)}"` : 'the target';
    throw invalidOption(
      'connect',
      `${shown} is no database URL, pool or client`,
      'URLs look like sqlite:shop.db, postgres://user@host/shop, mysql://user@host/shop or mongodb://host/shop.',
    );
  }
  return engine.open(given, options).catch((error) => Promise.reject(toRowpipeError(error, 'CONNECTION_FAILED')));
}
