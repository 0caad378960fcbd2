import { messageOf, RowpipeError } from '@rowpipe/core';
import type { Client, Pool } from 'pg';
import { type Connection, type Driver, labelOf, lending } from '../sql/index.ts';
import { ignore, openPool } from './open-pool.ts';
import { isPglite, type PGlite, pgliteClient } from './pglite-client.ts';
import { PostgresConnection } from './postgres-connection.ts';
import { postgresDialect as dialect } from './postgres-dialect.ts';
import { type Settings, settingsFor } from './postgres-settings.ts';
import { parsePostgresUrl } from './postgres-url.ts';

const isPool = (value: object): value is Pool => 'totalCount' in value && 'connect' in value;

function poolDriver(pool: Pool, label: string, settings: Settings): Driver {
  // With one connection in the pool, a reader and a saver would each wait for the other's.
  const shared = pool.options.max === 1;
  const borrow = async (release?: Connection['release']): Promise<[Connection, Connection['release']]> => {
    const client = await pool.connect().catch((cause) => {
      throw new RowpipeError('CONNECTION_FAILED', messageOf(cause), { source: label, cause });
    });
    client.on('error', ignore);
    const giveBack = async (discard = false): Promise<void> => {
      if (!discard) client.off('error', ignore);
      client.release(discard);
    };
    return [new PostgresConnection(client, label, settings, release ?? giveBack, shared), giveBack];
  };
  const acquire = shared ? lending(borrow) : async () => (await borrow())[0];
  return { dialect, label, identity: pool, shared, acquire, close: async () => {} };
}

function pgliteDriver(pglite: PGlite): Driver {
  const label = 'PGlite';
  const settings = settingsFor();
  const acquire = lending(async (release) => {
    if (pglite.closed) throw new RowpipeError('CONNECTION_FAILED', 'the database is closed', { source: label });
    const client = (await pgliteClient(pglite)).on('error', ignore);
    return [new PostgresConnection(client, label, settings, release, true), () => client.end()];
  });
  return { dialect, label, identity: pglite, shared: true, acquire, close: async () => {} };
}

const drivers = new WeakMap<object, Driver>();

function handleDriver(handle: Pool | Client | PGlite): Driver {
  if (isPglite(handle)) return pgliteDriver(handle);
  const label = 'PostgreSQL';
  const settings = settingsFor();
  if (isPool(handle)) return poolDriver(handle, label, settings);
  const acquire = lending(async (release) => {
    handle.on('error', ignore);
    const connection = new PostgresConnection(handle, label, settings, release, true);
    return [connection, async () => void handle.off('error', ignore)];
  });
  return { dialect, label, identity: handle, shared: true, acquire, close: async () => {} };
}

/** Takes a `postgres:` URL, a node-postgres pool or connected client, or a PGlite. */
export async function postgresDriver(target: string | object): Promise<Driver> {
  if (typeof target !== 'string') {
    if (!drivers.has(target)) drivers.set(target, handleDriver(target as Pool | Client));
    return drivers.get(target) as Driver;
  }
  const url = parsePostgresUrl(target);
  const label = labelOf(target);
  const { pool, notices } = await openPool(url, label);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= pool.end());
  return { ...poolDriver(pool, label, settingsFor(url.searchPath)), identity: target, notices, close };
}
