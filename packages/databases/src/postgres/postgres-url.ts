import { readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { invalidOption } from '@rowpipe/core';
import type { PoolConfig } from 'pg';
import { type DriverNotice, doubleQuote, unknownParameter } from '../sql/index.ts';

const words = (text: string): string[] => text.trim().split(/\s+/);

/** node-postgres reads these from the URL itself. */
const FOR_DRIVER = words(`user password options application_name fallback_application_name replication
  statement_timeout lock_timeout idle_in_transaction_session_timeout query_timeout`);
/** Read here, in postgres-tls.ts or in postgres-login.ts. */
const OWN = words(`host hostaddr port dbname passfile connect_timeout keepalives keepalives_idle target_session_attrs
  load_balance_hosts schema currentSchema search_path channel_binding require_auth gssencmode ssl sslmode requiressl
  sslaccept sslcert sslcertmode sslkey sslpassword sslidentity sslrootcert sslcrl ssl_min_protocol_version
  ssl_max_protocol_version sslnegotiation`);
/** These tune another client's pool or sockets, or only label a provider's URL. Text is always sent as UTF-8. */
const HARMLESS = words(`client_encoding keepalives_interval keepalives_count tcp_user_timeout sslcompression sslsni
  min_protocol_version max_protocol_version krbsrvname gsslib gssdelegation uselibpqcompat pgbouncer connection_limit
  pool_timeout socket_timeout statement_cache_size max_connection_lifetime max_idle_connection_lifetime supa workaround`);
/** Without these, the connection would go to another server, or be less safe than was asked for. */
const REFUSED = words('service requirepeer sslcrldir');
/** The variables that psql falls back on, as far as node-postgres does not read them itself. */
const VARIABLES = {
  channel_binding: 'PGCHANNELBINDING',
  connect_timeout: 'PGCONNECT_TIMEOUT',
  target_session_attrs: 'PGTARGETSESSIONATTRS',
};
/** These say how to use TLS, and not whether. */
const TLS_FILES = { sslrootcert: 'PGSSLROOTCERT', sslcert: 'PGSSLCERT', sslkey: 'PGSSLKEY', sslcrl: 'PGSSLCRL' };
const CONNECT_LIMIT_SECONDS = 30;

export type UrlParameters = Readonly<Partial<Record<string, string>>>;

/** One of the servers that a URL names. */
export interface Address {
  /** With only this server, and only the parameters that node-postgres understands. */
  readonly connectionString: string;
  /** The name on its certificate, if it is reached by another address. */
  readonly serverName?: string;
}

export interface PostgresUrl {
  readonly addresses: readonly Address[];
  readonly parameters: UrlParameters;
  readonly config: PoolConfig;
  readonly searchPath: string | undefined;
  readonly notices: readonly DriverNotice[];
}

/** A parameter's value, which must be one of these. */
export function choiceOf<T extends string>(
  parameters: UrlParameters,
  name: string,
  choices: readonly T[],
): T | undefined {
  const value = parameters[name];
  if (value === undefined || choices.includes(value as T)) return value as T | undefined;
  throw invalidOption('connect', `the URL's ${name} must be one of ${choices.join(', ')}`);
}

function secondsOf(parameters: UrlParameters, name: string): number | undefined {
  const value = parameters[name];
  if (value === undefined || /^-?\d+$/.test(value)) return value === undefined ? value : Math.max(0, Number(value));
  throw invalidOption('connect', `the URL's ${name} must be a number of seconds`);
}

export function fileOf(name: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch {
    throw invalidOption('connect', `the file of the URL's ${name} cannot be read: ${path}`);
  }
}

/** The password of the first line of a password file that matches. A line is `host:port:database:user:password`. */
function passwordIn(text: string, { host, port, database, user }: PoolConfig): string {
  const wanted = [host?.startsWith('/') ? 'localhost' : host, String(port), database, user];
  for (const line of text.split(/\r?\n/)) {
    const fields = [...line.matchAll(/((?:[^:\\]|\\.)*)(?::|$)/g)].map(([, field]) => field.replace(/\\(.)/g, '$1'));
    if (wanted.every((value, at) => fields[at] === '*' || fields[at] === value)) return fields[4] ?? '';
  }
  return '';
}

function searchPathOf({ schema, currentSchema, search_path, options = '' }: UrlParameters): string | undefined {
  // A pooler may drop `options`, and a name would then mean a table of another schema.
  const inOptions = /(?:^|\s)(?:-c\s*|--)search[_-]path=((?:[^\s\\]|\\.)+)/.exec(options)?.[1].replace(/\\(.)/g, '$1');
  return schema ? doubleQuote(schema) : (currentSchema ?? search_path ?? inOptions);
}

function addressesOf(login: string, hosts: string, path: string, parameters: UrlParameters): Address[] {
  const inAuthority = hosts.split(',').map((one) => /^\[?(.*?)\]?(?::(\d*))?$/.exec(one) as RegExpExecArray);
  const names = parameters.host?.split(',') ?? inAuthority.map(([, name]) => decodeURIComponent(name));
  const ports = parameters.port?.split(',') ?? inAuthority.map(([, , port]) => port);
  const numeric = parameters.hostaddr?.split(',');
  // Without a user, psql takes the account's name; node-postgres only looks at variables that may be unset.
  const user = login || process.env.PGUSER || process.env.USER ? undefined : userInfo().username;
  const passed = Object.fromEntries(
    FOR_DRIVER.filter((name) => name in parameters).map((name) => [name, parameters[name]]),
  );
  const database = parameters.dbname === undefined ? path : `/${encodeURI(parameters.dbname)}`;
  return (numeric ?? names).map((host, at) => {
    const all = Object.entries({ user, ...passed, host, port: ports.length > 1 ? ports[at] : ports[0] });
    const query = new URLSearchParams(all.filter(([, value]) => value) as [string, string][]);
    return { connectionString: `postgres://${login}${database || '/'}?${query}`, serverName: numeric && names[at] };
  });
}

function withVariables(given: UrlParameters): UrlParameters {
  const statesTls = 'ssl' in given || 'requiressl' in given;
  const hasMode = statesTls || given.sslmode || process.env.PGSSLMODE;
  const variables = { ...VARIABLES, ...(!statesTls && { sslmode: 'PGSSLMODE' }), ...(hasMode && TLS_FILES) };
  const inherited = Object.entries(variables).map(([name, variable]) => [name, process.env[variable]]);
  return { ...Object.fromEntries(inherited.filter(([, value]) => value)), ...given };
}

/** Reads a URL as psql, Prisma and node-postgres do. */
export function parsePostgresUrl(url: string): PostgresUrl {
  const [, login = '', hosts, path, query = ''] = /^[^/]*\/\/([^/?#]*@)?([^/?#]*)([^?#]*)(?:\?([^#]*))?/.exec(
    url,
  ) as string[];
  if (hosts.split(',').some((host) => !/^(\[[^\]]*\]|[^:]*)(:\d*)?$/.test(host))) {
    throw new TypeError('Invalid URL. In a password, write / as %2F, ? as %3F and # as %23');
  }
  const given = Object.fromEntries(new URLSearchParams(query));
  const refused = REFUSED.find((name) => given[name]) ?? (given.gssencmode === 'require' && 'gssencmode=require');
  if (refused) throw invalidOption('connect', `the URL's ${refused} is not supported`);
  const parameters = withVariables(given);
  const addresses = addressesOf(login, hosts, path, parameters);
  const random = choiceOf(parameters, 'load_balance_hosts', ['disable', 'random']) === 'random';
  if (random) addresses.push(...addresses.splice(0, Math.floor(Math.random() * addresses.length)));
  return {
    addresses,
    parameters,
    config: {
      connectionTimeoutMillis: 1000 * (secondsOf(parameters, 'connect_timeout') ?? CONNECT_LIMIT_SECONDS),
      sslnegotiation: choiceOf(parameters, 'sslnegotiation', ['postgres', 'direct']),
      keepAlive: parameters.keepalives !== '0',
      keepAliveInitialDelayMillis: 1000 * (secondsOf(parameters, 'keepalives_idle') || 30),
    },
    searchPath: searchPathOf(parameters),
    notices: Object.keys(given)
      .filter((name) => ![FOR_DRIVER, OWN, HARMLESS].some((known) => known.includes(name)))
      .map(unknownParameter),
  };
}

/** The password that the URL's `passfile` has for a connection. */
export const passwordFor = ({ passfile }: UrlParameters, connection: PoolConfig): string | undefined =>
  passfile && passwordIn(fileOf('passfile', passfile).toString(), connection);
