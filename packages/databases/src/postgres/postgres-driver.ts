import { userInfo } from 'node:os';
import { loadPackage } from '@rowpipe/core';
import type { Client, Pool, PoolClient } from 'pg';
import { type Connection, type Driver, labelOf, lending, tested } from '../sql/index.ts';
import { PostgresConnection } from './postgres-connection.ts';
import { postgresDialect as dialect } from './postgres-dialect.ts';
import { postgresError } from './postgres-errors.ts';

const CONNECT_LIMIT_MS = 30_000;
/** What the decoders count on. A client of the user's has these too, since node-postgres needs them itself. */
const SETTINGS = "set datestyle = 'ISO'; set extra_float_digits = 3; set bytea_output = 'hex'";
/** Ends the statement, and so the locks, of a client that has gone. Servers before 14 or on Windows refuse it. */
const WATCH_CLIENT = 'set client_connection_check_interval = 1000';

const isPool = (value: object): value is Pool => 'totalCount' in value && 'connect' in value;

export function isPostgresHandle(value: object): boolean {
  return isPool(value) || ('query' in value && 'escapeIdentifier' in value);
}

/** A lost connection is also an event, which ends the process unless somebody listens. */
const ignore = (): void => {};

function poolDriver(pool: Pool, label: string, identity: unknown, owned: boolean): Driver {
  const prepared = new WeakSet<PoolClient>();
  const borrow = async (): Promise<[PoolClient, (discard?: boolean) => Promise<void>]> => {
    const client = await pool.connect().catch((error) => Promise.reject(postgresError(error, label)));
    client.on('error', ignore);
    const giveBack = async (discard = false): Promise<void> => {
      if (!discard) client.off('error', ignore);
      client.release(discard);
    };
    if (owned && !prepared.has(client)) {
      await client.query(SETTINGS).catch(async (error) => {
        await giveBack(true);
        throw postgresError(error, label);
      });
      await client.query(WATCH_CLIENT).catch(ignore);
      prepared.add(client);
    }
    return [client, giveBack];
  };
  const own = async (): Promise<Connection> => {
    const [client, giveBack] = await borrow();
    return new PostgresConnection(client, label, giveBack, false);
  };
  // With one connection in the pool, a reader and a saver would each wait for the other's.
  const shared = pool.options.max === 1;
  const lent = lending(async (release) => {
    const [client, giveBack] = await borrow();
    return [new PostgresConnection(client, label, release, true), giveBack];
  });
  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    if (owned) closing ??= pool.end();
    await closing;
  };
  return { dialect, label, identity, shared, acquire: shared ? lent : own, close };
}

const drivers = new WeakMap<object, Driver>();

function handleDriver(handle: Pool | Client): Driver {
  const label = 'PostgreSQL';
  if (isPool(handle)) return poolDriver(handle, label, handle, false);
  const acquire = lending(async (release) => {
    handle.on('error', ignore);
    return [new PostgresConnection(handle, label, release, true), async () => void handle.off('error', ignore)];
  });
  return { dialect, label, identity: handle, shared: true, acquire, close: async () => {} };
}

/** Takes a `postgres:` URL, or a node-postgres pool or connected client. */
export async function postgresDriver(target: string | object): Promise<Driver> {
  if (typeof target !== 'string') {
    if (!drivers.has(target)) drivers.set(target, handleDriver(target as Pool | Client));
    return drivers.get(target) as Driver;
  }
  const { default: pg } = await loadPackage('pg', () => import('pg'));
  const pool = new pg.Pool({
    connectionString: withUser(target),
    // A run holds a connection to read and one to write, so a low limit would let a few runs block each other.
    max: 100,
    connectionTimeoutMillis: CONNECT_LIMIT_MS,
    allowExitOnIdle: true,
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
  });
  pool.on('error', ignore);
  return tested(poolDriver(pool, labelOf(target), target, true));
}

/** Without a user, psql takes the account's name; node-postgres only looks at variables that may be unset. */
function withUser(url: string): string {
  if (/^[^/]*\/\/[^/]*@|[?&]user=/.test(url) || process.env.PGUSER || process.env.USER) return url;
  return `${url}${url.includes('?') ? '&' : '?'}user=${encodeURIComponent(userInfo().username)}`;
}
