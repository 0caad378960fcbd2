import { checkOptions, invalidOption, is, redact, toRowpipeError } from '@rowpipe/core';
import { type ConnectOptions, type Database, isDatabase } from '../contracts/index.ts';
import { isMongoHandle } from '../mongodb/index.ts';
import type { Driver } from '../sql/index.ts';
import type { ConnectTarget } from './connect-target.ts';
import { type OrmConnection, ormConnection } from './orm-connection.ts';

interface Engine {
  readonly scheme: RegExp;
  isHandle(value: object): boolean;
  open(target: string | object, options: ConnectOptions, isOver?: OrmConnection['isOver']): Promise<Database>;
}

const sql =
  (load: () => Promise<(target: string | object, options: ConnectOptions) => Promise<Driver>>): Engine['open'] =>
  async (target, options, isOver) => {
    const [openDriver, { sqlDatabase }] = await Promise.all([load(), import('../sql/sql-database.ts')]);
    const driver = await openDriver(target, options);
    return sqlDatabase(isOver ? whileLent(driver, isOver) : driver);
  };

/** A driver that refuses to work once the ORM has its connection back. */
function whileLent(driver: Driver, isOver: () => boolean): Driver {
  return {
    ...driver,
    async acquire() {
      if (isOver()) throw invalidOption('connect', 'the transaction has ended', 'Await every run inside its function.');
      return driver.acquire();
    },
  };
}

/** Knows a driver's object by its members, so that no driver is loaded to ask. Each list is one kind of object. */
const withMembers =
  (...kinds: string[][]): Engine['isHandle'] =>
  (value) =>
    kinds.some((members) => members.every((name) => name in value));

const ENGINES: readonly Engine[] = [
  {
    scheme: /^sqlite3?:/i,
    isHandle: withMembers(['prepare', 'pragma', 'inTransaction'], ['prepare', 'applyChangeset']),
    open: sql(async () => (await import('../sqlite/sqlite-driver.ts')).sqliteDriver),
  },
  {
    scheme: /^postgres(ql)?:\/\//i,
    isHandle: withMembers(
      ['totalCount', 'connect'],
      ['query', 'escapeIdentifier'],
      ['execProtocolRaw', 'runExclusive'],
    ),
    open: sql(async () => (await import('../postgres/postgres-driver.ts')).postgresDriver),
  },
  {
    scheme: /^(mysql|mariadb):\/\//i,
    isHandle: withMembers(['query', 'escapeId', 'execute']),
    open: sql(async () => (await import('../mysql/mysql-driver.ts')).mysqlDriver),
  },
  {
    scheme: /^mongodb(\+srv)?:\/\//i,
    isHandle: isMongoHandle,
    open: async (target) => (await import('../mongodb/connection/connect-mongo.ts')).connectMongo(target),
  },
];

const engineOf = (given: string | object): Engine | undefined =>
  ENGINES.find(({ scheme, isHandle }) =>
    typeof given === 'string' ? scheme.test(given) : Object(given) === given && isHandle(given),
  );

/**
 * Opens a database from a URL (`sqlite:`, `postgres:`, `mysql:`, `mongodb:`), or wraps a pool, client or handle
 * of better-sqlite3, node:sqlite, pg, PGlite, mysql2 or mongodb, which it never closes. If a single connection has a
 * transaction open, runs join it. It also takes a Knex or TypeORM transaction, and a Drizzle database.
 *
 * @example
 * const db = await connect('sqlite:shop.db');
 */
export function connect(target: ConnectTarget, options: ConnectOptions): Promise<Database>;
export function connect(target: ConnectTarget): Promise<Database>;
export async function connect(target: string | object, options: ConnectOptions = {}): Promise<Database> {
  // In `urls.map(connect)`, the second argument is an index.
  if (typeof options === 'number') return connect(target);
  checkOptions('connect', options, {
    timestampFormat: is.oneOf('iso8601', 'unixepoch', 'unixepoch-ms'),
    zeroDates: is.oneOf('null', 'keep'),
  });
  if (isDatabase(target)) return target;
  const orm = Object(target) === target && !engineOf(target) ? await ormConnection(target as object) : undefined;
  const given = (orm ? orm.handle : target instanceof URL ? target.href : target) as string | object;
  const engine = engineOf(given);
  if (!engine) {
    if (typeof given === 'function' && 'unsafe' in given)
      throw invalidOption('connect', 'a client of postgres.js cannot be used', "Pass the database's URL instead.");
    const shown = typeof given === 'string' && !/password|pwd/i.test(given) ? `"${redact(given)}"` : 'the target';
    throw invalidOption(
      'connect',
      `${shown} is no database URL, pool or client`,
      'URLs look like sqlite:shop.db, postgres://user@host/shop, mysql://user@host/shop or mongodb://host/shop. It also takes a pool, client or handle of pg, mysql2, better-sqlite3, node:sqlite, PGlite or mongodb; and, on one of those drivers, a Knex transaction, a TypeORM QueryRunner or the EntityManager of a transaction, or a Drizzle database.',
    );
  }
  return engine
    .open(given, options, orm?.isOver)
    .catch((error) => Promise.reject(toRowpipeError(error, 'CONNECTION_FAILED')));
}
