import { connect, isIP } from 'node:net';
import { invalidOption } from '@rowpipe/core';
import type { PoolOptions } from 'mysql2';
import { plainForm, type Take, type Tls, tlsOf } from './mysql-tls.ts';

/** Options of mysql2 that a URL passes on to it, in JSON or as text. */
const DRIVER_OPTIONS = `charset charsetNumber compress connectAttributes debug disableEval enableCleartextPlugin
  allowPublicKeyRetrieval serverPublicKey enableKeepAlive keepAliveInitialDelay flags insecureAuth localAddress
  maxAllowedPacket maxPreparedStatements multipleStatements password1 password2 password3 maxIdle idleTimeout
  queueLimit waitForConnections gracefulEnd`.split(/\s+/);

/** Parameters for another client's own pool, caches and decoding, which rowpipe does in its own way. */
const WITHOUT_EFFECT = `connectionlimit pooltimeout statementcachesize reconnect autoreconnect parsetime loc
  useunicode characterencoding encoding datestrings decimalnumbers supportbignumbers bignumberstrings jsonstrings
  typecast rowsasarray nesttables namedplaceholders stringifyobjects trace timezone`.split(/\s+/);

const DEFAULT_PORT = 3306;

export interface MysqlAddress {
  readonly options: PoolOptions;
  readonly tlsIsOptional: Tls['optional'];
  readonly zeroDates: string | undefined;
  /** The names of the parameters that were not understood. */
  readonly unknown: readonly string[];
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** `connect_timeout` is in seconds, as in Prisma and the mysql client. mysql2, JDBC and MySQL Shell count milliseconds. */
function connectTimeoutOf(url: URL, take: Take): number {
  const given = Number(take('connecttimeout') ?? Number.NaN);
  if (!(given >= 0)) return 30_000;
  return url.searchParams.has('connect_timeout') || given < 100 ? given * 1000 : given;
}

/** Reads the URLs of the mysql client, mysql2, Prisma, JDBC and the hosting providers. */
export function addressOf(text: string): MysqlAddress {
  if (!URL.canParse(text))
    throw invalidOption('connect', 'the MySQL URL is not valid', 'Percent-encode signs such as / and # in a password.');
  const url = new URL(text);
  const given = new Map([...url.searchParams].map(([name, value]) => [plainForm(name), value]));
  const understood = new Set(WITHOUT_EFFECT);
  const take: Take = (...names) => {
    for (const name of names) understood.add(name);
    return names.map((name) => given.get(name)).find((value) => value !== undefined);
  };
  const passed = DRIVER_OPTIONS.map((name) => [name, take(plainForm(name))] as const).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, /^password/.test(name) ? value : parsed(value)]],
  );
  const options: PoolOptions = {
    ...Object.fromEntries(passed),
    host: decodeURIComponent(url.hostname.replace(/^\[|\]$/g, '')) || take('host'),
    port: Number(url.port || (take('port') ?? DEFAULT_PORT)),
    user: decodeURIComponent(url.username) || take('user'),
    password: decodeURIComponent(url.password) || take('password'),
    database: decodeURIComponent(url.pathname.slice(1)) || take('database'),
    socketPath: take('socketpath', 'socket', 'unixsocket')?.replace(/^\((.*)\)$/, '$1'),
    connectTimeout: connectTimeoutOf(url, take),
  };
  // The server converts between utf8mb4 and each column's own character set, and utf8 lacks emoji.
  if (!/^utf8mb4/i.test(options.charset ?? '')) options.charset = undefined;
  const zeroDates = take('zerodates');
  const unknownOf = (): string[] =>
    [...new Set(url.searchParams.keys())].filter((name) => !understood.has(plainForm(name)));

  let { ssl, optional } = tlsOf(take, options.socketPath ? 'disabled' : 'preferred');
  // A parameter that is not understood may be some client's way to ask for TLS.
  if (unknownOf().some((name) => /ssl|tls/i.test(name))) ({ ssl, optional } = tlsOf(take, 'required'));
  const { host = '', port, socketPath } = options;
  // Without this, a certificate would be checked against the name localhost in place of the address.
  if (Object(ssl).verifyIdentity && isIP(host) && !socketPath)
    options.stream = () =>
      Object.assign(connect({ host, port: port as number, noDelay: true, keepAlive: true }), { _host: host });
  return { options: { ...options, ssl }, tlsIsOptional: optional, zeroDates, unknown: unknownOf() };
}
