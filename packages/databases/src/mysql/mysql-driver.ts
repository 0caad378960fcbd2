import { invalidOption, loadPackage, windDown } from '@rowpipe/core';
import type { Connection as Client, Pool, PoolConnection, PoolOptions } from 'mysql2';
import type { ConnectOptions } from '../contracts/index.ts';
import {
  type Connection,
  type Driver,
  type DriverNotice,
  labelOf,
  lending,
  tested,
  unknownParameter,
} from '../sql/index.ts';
import { MysqlConnection } from './mysql-connection.ts';
import { mysqlDialect } from './mysql-dialect.ts';
import { connectionError } from './mysql-errors.ts';
import { prepareSession, type Server } from './mysql-settings.ts';
import { addressOf } from './mysql-url.ts';

/** A driver without its dialect, which follows the options of each `connect`. */
interface Connections extends Omit<Driver, 'dialect'> {
  /** The server of the latest connection. */
  server(): Server;
}

const NO_TLS = ['HANDSHAKE_NO_SSL_SUPPORT', 'HANDSHAKE_SSL_ERROR'];
const NOT_ENCRYPTED: DriverNotice = {
  message: 'the connection is not encrypted, since TLS could not be set up with the server',
  code: 'CONNECTION_NOT_ENCRYPTED',
  facts: {},
};

const ignore = (): void => {};

/** The callback object inside a promise wrapper. */
const unwrap = (handle: object): Pool | Client =>
  'promise' in handle ? (handle as Client) : (Object(handle).pool ?? Object(handle).connection);

/** `destroy` only half-closes the socket, would go on reading a result, and leaves a waiting query unanswered. */
function discard(client: Client): void {
  client.destroy();
  Object(client).stream?.destroy(new Error('the connection was given up'));
}

function poolDriver(pool: Pool, label: string, identity: unknown, owned: boolean): Connections {
  let latest: Server;
  const prepared = new WeakMap<Client, Server>();
  const shared = Object(pool.config).connectionLimit === 1;
  const borrow = async (release?: Connection['release']): Promise<[Connection, Connection['release']]> => {
    const client = await new Promise<PoolConnection>((resolve, reject) => {
      pool.getConnection((error, found) => (error ? reject(connectionError(error, label)) : resolve(found)));
    });
    const socket = Object(client).stream;
    if (!client.listeners('error').includes(ignore)) client.on('error', ignore);
    socket.ref();
    try {
      const known = prepared.get(client);
      const { server, restore } = known ? { server: known, restore: '' } : await prepareSession(client, label, true);
      latest = server;
      if (owned) prepared.set(client, server);
      const giveBack = async (spoilt = false): Promise<void> => {
        try {
          if (spoilt) {
            discard(client);
            // A statement that waits for a lock does not notice that its client has gone, and keeps its own locks.
            return await windDown(new Promise((done) => pool.query(server.kill, done)));
          }
          await connection.tidy();
          if (!owned) await connection.query(restore);
          // An idle connection of rowpipe's own does not keep the process alive.
          else socket.unref();
          client.release();
        } catch {
          discard(client);
        }
      };
      const connection = new MysqlConnection(client, label, server, release ?? giveBack, shared);
      return [connection, giveBack];
    } catch (error) {
      discard(client);
      throw error;
    }
  };
  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    if (!owned) return;
    // The goodbyes go out on idle sockets, which alone would let the process exit half-way.
    const alive = setInterval(ignore, 1000);
    closing ??= new Promise((resolve) => pool.end(() => resolve()));
    await closing.finally(() => clearInterval(alive));
  };
  return {
    server: () => latest,
    label,
    identity,
    shared,
    acquire: shared ? lending(borrow) : async () => (await borrow())[0],
    close,
  };
}

const drivers = new WeakMap<object, Connections>();

function handleDriver(handle: Pool | Client): Connections {
  const label = 'MySQL';
  if ('getConnection' in handle) return poolDriver(handle, label, handle, false);
  let latest: Server;
  const acquire = lending(async (release) => {
    const { server, restore } = await prepareSession(handle, label, false);
    latest = server;
    const connection = new MysqlConnection(handle, label, server, release, true);
    handle.on('error', ignore);
    const close = (): Promise<unknown> => connection.tidy().then(() => connection.query(restore));
    return [connection, async () => void (await close().finally(() => handle.off('error', ignore)))];
  });
  return { server: () => latest, label, identity: handle, shared: true, acquire, close: async () => {} };
}

function withDialect({ server, ...connections }: Connections, zeroDates: string | undefined): Driver {
  if (zeroDates !== undefined && zeroDates !== 'null' && zeroDates !== 'keep')
    throw invalidOption('connect', 'zeroDates must be null or keep');
  return { ...connections, dialect: mysqlDialect({ zeroDates }, server) };
}

/** Takes a `mysql:` or `mariadb:` URL, or a mysql2 pool or connection of either style. */
export async function mysqlDriver(target: string | object, { zeroDates }: ConnectOptions): Promise<Driver> {
  if (typeof target !== 'string') {
    const handle = unwrap(target);
    if (!drivers.has(handle)) drivers.set(handle, handleDriver(handle));
    return withDialect(drivers.get(handle) as Connections, zeroDates);
  }
  const { default: mysql } = await loadPackage('mysql2', () => import('mysql2'));
  const address = addressOf(target);
  const notices = address.unknown.map(unknownParameter);
  const open = (options: PoolOptions): Promise<Driver> => {
    // A run holds a connection to read and one to write, so a low limit would let a few runs block each other.
    const pool = mysql.createPool({ ...options, connectionLimit: 100, trace: false });
    const driver = withDialect(poolDriver(pool, labelOf(target), target, true), zeroDates ?? address.zeroDates);
    return tested({ ...driver, notices });
  };
  return open(address.options).catch((error) => {
    if (!address.tlsIsOptional || !NO_TLS.includes(Object(error.cause).code)) throw error;
    if (address.tlsIsOptional === 'stated') notices.push(NOT_ENCRYPTED);
    return open({ ...address.options, ssl: undefined });
  });
}
