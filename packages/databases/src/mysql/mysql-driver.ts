import { invalidOption, loadPackage, windDown } from '@rowpipe/core';
import type { Connection as Client, Pool, PoolConnection, RowDataPacket } from 'mysql2';
import { type Connection, type Driver, labelOf, lending, tested } from '../sql/index.ts';
import { MysqlConnection, type Server } from './mysql-connection.ts';
import { mysqlDialect as dialect } from './mysql-dialect.ts';
import { mysqlError } from './mysql-errors.ts';
import { literal } from './mysql-types.ts';

const LOCAL_FILES_FLAG = 0x80;
const MODES_ON = ['STRICT_ALL_TABLES', 'NO_ZERO_DATE', 'NO_ZERO_IN_DATE', 'NO_AUTO_VALUE_ON_ZERO'];
const MODES_OFF = ['', 'NO_BACKSLASH_ESCAPES', 'EMPTY_STRING_IS_NULL', 'PAD_CHAR_TO_FULL_LENGTH'];
/** How long the server waits for a reader that a slow saver holds up; 60 by default. */
const WRITE_TIMEOUT_S = 86_400;

const INSTANCE = "concat(@@hostname, ':', @@port)";

const ignore = (): void => {};

/** The callback object inside a promise wrapper. */
const unwrap = (handle: object): Pool | Client =>
  'promise' in handle ? (handle as Client) : (Object(handle).pool ?? Object(handle).connection);

export function isMysqlHandle(value: object): boolean {
  return 'query' in value && 'escapeId' in value && 'execute' in value;
}

/** Sets the session's variables, and gives the statement that sets them back. */
async function prepare(client: Client, label: string): Promise<{ server: Server; restore: string }> {
  const ask = (sql: string): Promise<RowDataPacket[]> =>
    new Promise((resolve, reject) => {
      const options = {
        sql,
        rowsAsArray: true,
        nestTables: false,
        typeCast: (field: { string(): unknown }) => field.string(),
      };
      client.query<RowDataPacket[]>(options, (error, rows) =>
        error ? reject(mysqlError(error, label)) : resolve(rows),
      );
    });
  const [settings] = await ask(
    `select @@version, @@max_allowed_packet, @@local_infile, @@log_bin and @@binlog_format = 'STATEMENT',
       @@character_set_client, @@sql_mode, @@time_zone, @@net_write_timeout, connection_id(), ${INSTANCE}`,
  );
  const [version, maxPacket, localInfile, logsStatements, charset, modes, zone, timeout, id, instance] =
    settings as unknown as string[];
  if (charset !== 'utf8mb4') {
    throw invalidOption(
      'connect',
      `the connection's charset is ${charset}, which cannot carry every character`,
      'Use utf8mb4.',
    );
  }
  const strict = [...modes.split(',').filter((mode) => !MODES_OFF.includes(mode)), ...MODES_ON].join();
  const set = (mode: string, timeZone: string, seconds: number): string =>
    `set session sql_mode = ${literal(mode)}, time_zone = ${literal(timeZone)}, net_write_timeout = ${seconds}`;
  await ask(set(strict, '+00:00', WRITE_TIMEOUT_S));
  return {
    server: {
      version,
      maxPacket: Number(maxPacket),
      localInfile: localInfile === '1' && (Object(client.config).clientFlags & LOCAL_FILES_FLAG) !== 0,
      logsStatements: logsStatements === '1',
      // Behind a load balancer the statement may reach another server, where that id is somebody else's.
      kill: `kill if(${INSTANCE} = ${literal(instance)}, ${Number(id)}, 0)`,
    },
    restore: set(modes, zone, Number(timeout)),
  };
}

/** `destroy` only half-closes the socket, would go on reading a result, and leaves a waiting query unanswered. */
function discard(client: Client): void {
  client.destroy();
  Object(client).stream?.destroy(new Error('the connection was given up'));
}

function poolDriver(pool: Pool, label: string, identity: unknown, owned: boolean): Driver {
  const prepared = new WeakMap<Client, Server>();
  const shared = Object(pool.config).connectionLimit === 1;
  const borrow = async (release?: Connection['release']): Promise<[Connection, Connection['release']]> => {
    const client = await new Promise<PoolConnection>((resolve, reject) => {
      pool.getConnection((error, found) => (error ? reject(mysqlError(error, label)) : resolve(found)));
    });
    const socket = Object(client).stream;
    if (!client.listeners('error').includes(ignore)) client.on('error', ignore);
    socket.ref();
    try {
      const known = prepared.get(client);
      const { server, restore } = known ? { server: known, restore: '' } : await prepare(client, label);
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
    dialect,
    label,
    identity,
    shared,
    acquire: shared ? lending(borrow) : async () => (await borrow())[0],
    close,
  };
}

const drivers = new WeakMap<object, Driver>();

function handleDriver(handle: Pool | Client): Driver {
  const label = 'MySQL';
  if ('getConnection' in handle) return poolDriver(handle, label, handle, false);
  const acquire = lending(async (release) => {
    const { server, restore } = await prepare(handle, label);
    const connection = new MysqlConnection(handle, label, server, release, true);
    handle.on('error', ignore);
    const close = (): Promise<unknown> => connection.tidy().then(() => connection.query(restore));
    return [connection, async () => void (await close().finally(() => handle.off('error', ignore)))];
  });
  return { dialect, label, identity: handle, shared: true, acquire, close: async () => {} };
}

/** Takes a `mysql:` or `mariadb:` URL, or a mysql2 pool or connection of either style. */
export async function mysqlDriver(target: string | object): Promise<Driver> {
  if (typeof target !== 'string') {
    const handle = unwrap(target);
    if (!drivers.has(handle)) drivers.set(handle, handleDriver(handle));
    return drivers.get(handle) as Driver;
  }
  const { default: mysql } = await loadPackage('mysql2', () => import('mysql2'));
  const uri = target.replace(/^mariadb:/i, 'mysql:');
  // A run holds a connection to read and one to write, so a low limit would let a few runs block each other.
  const pool = mysql.createPool({ uri, connectionLimit: 100, connectTimeout: 30_000, trace: false });
  return tested(poolDriver(pool, labelOf(target), target, true));
}
