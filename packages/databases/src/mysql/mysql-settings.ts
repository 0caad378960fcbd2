import { invalidOption, RowpipeError } from '@rowpipe/core';
import type { Connection as Client, RowDataPacket } from 'mysql2';
import { mysqlError } from './mysql-errors.ts';
import { type Flavor, literal } from './mysql-types.ts';

/** What is known of the server behind one connection. */
export interface Server extends Flavor {
  readonly maxPacket: number;
  /** Both the server and the client allow LOAD DATA LOCAL. */
  readonly localInfile: boolean;
  /** READ COMMITTED is not allowed while statements are logged for replication. */
  readonly logsStatements: boolean;
  readonly requiresPrimaryKey: boolean;
  /** The session's limit on a statement's time, in the server's own unit; 0 for none. */
  readonly timeLimit: number;
  readonly database: string;
  /** As a `GRANT` names it. */
  readonly account: string;
  /** Ends this connection from another. */
  readonly kill: string;
}

const LOCAL_FILES_FLAG = 0x80;
const NO_LIMIT = '18446744073709551615';
const INSTANCE = "concat(@@hostname, ':', @@port)";

const MODES_ON = ['STRICT_ALL_TABLES', 'NO_AUTO_VALUE_ON_ZERO'];
const MODES_OFF = [
  ...['', 'NO_BACKSLASH_ESCAPES', 'EMPTY_STRING_IS_NULL', 'PAD_CHAR_TO_FULL_LENGTH', 'MAXDB'],
  // These would refuse a row that takes a zero date as its column's default. The coercers refuse the others.
  ...['NO_ZERO_DATE', 'NO_ZERO_IN_DATE', 'TRADITIONAL'],
];

/** The session variables that could change a value, a count or an error, and what they are while rowpipe works. */
const SETTINGS: Readonly<Record<string, string>> = {
  time_zone: '+00:00',
  // Only a message names the column or key of an error, and it is read in English.
  lc_messages: 'en_US',
  sql_select_limit: NO_LIMIT,
  max_join_size: NO_LIMIT,
  sql_big_selects: '1',
  sql_safe_updates: '0',
  sql_auto_is_null: '0',
  // Under LOAD DATA, a note is the only sign that a value was cut.
  sql_notes: '1',
  sql_quote_show_create: '1',
  unique_checks: '1',
  completion_type: 'NO_CHAIN',
  character_set_client: 'utf8mb4',
  character_set_results: 'utf8mb4',
};

/** The same, for variables that may stay higher. */
const MINIMUMS: Readonly<Record<string, number>> = {
  // Room for the row numbers of a whole staging table.
  group_concat_max_len: 2 ** 22,
  // How long the server waits for a reader that a slow saver holds up, and for a saver with a slow source.
  net_write_timeout: 86_400,
  wait_timeout: 28_800,
};

/** A server runs the comments that name it and a version that it has reached, and skips the others. */
const FACTS = {
  version: '@@version',
  isMariaDb: '0 /*M! + 1 */',
  maxPacket: '@@max_allowed_packet',
  localInfile: '@@local_infile',
  logsStatements: "@@log_bin and @@binlog_format = 'STATEMENT'",
  requiresPrimaryKey: '0 /*M!100200 + @@innodb_force_primary_key */ /*!80013 + @@sql_require_primary_key */',
  timeLimit: '0 /*M!100200 + @@max_statement_time */ /*!50708 + @@max_execution_time */',
  database: "coalesce(database(), '')",
  account: 'current_user()',
  id: 'connection_id()',
  instance: INSTANCE,
};

/** The numbers of the utf8mb4 collations, by which the driver knows its own character set. */
const isUtf8mb4 = (id: number): boolean => id === 45 || id === 46 || (id >= 224 && id <= 247) || id >= 255;

/** The number of a release, unless it is too old. */
function releaseOf(version: string, source: string): number {
  const [major, minor] = version.split('.').map(Number);
  const [name, oldest] = /MariaDB/i.test(version) ? ['MariaDB', 1003] : ['MySQL', 507];
  if (!(major * 100 + minor < oldest)) return major * 100 + minor;
  throw new RowpipeError('CONNECTION_FAILED', `${name} ${version.split('-')[0]} is too old`, {
    source,
    hint: 'rowpipe needs MySQL 5.7 or MariaDB 10.3, or a later version.',
  });
}

function checkClient({ config }: Client): void {
  const { charsetNumber, noBackslashEscapes } = Object(config);
  if (!isUtf8mb4(charsetNumber))
    throw invalidOption('connect', "the connection's charset cannot carry every character", 'Use utf8mb4.');
  if (noBackslashEscapes) {
    const hint = 'Leave the option out: rowpipe turns NO_BACKSLASH_ESCAPES off while it has the connection.';
    throw invalidOption('connect', 'with noBackslashEscapes, parameters would be escaped wrongly', hint);
  }
}

function assignments(values: Readonly<Record<string, string | null>>): string {
  const sql = (value: string | null): string =>
    value === null ? 'null' : /^\d+$/.test(value) ? value : literal(value);
  return `set session ${Object.entries(values).map(([name, value]) => `${name} = ${sql(value)}`)}`;
}

/**
 * Sets the session's variables, and gives the statement that sets them back. A connection that is not `pooled` may
 * have a transaction of the user's open, which turning autocommit on would commit.
 */
export async function prepareSession(
  client: Client,
  label: string,
  pooled: boolean,
): Promise<{ server: Server; restore: string }> {
  checkClient(client);
  const ask = (sql: string): Promise<string[]> =>
    new Promise((resolve, reject) => {
      const typeCast = (field: { string(): unknown }): unknown => field.string();
      client.query<RowDataPacket[]>({ sql, rowsAsArray: true, nestTables: false, typeCast }, (error, rows) =>
        error ? reject(mysqlError(error, label)) : resolve(rows[0] as string[]),
      );
    });
  const names = [
    ...Object.keys({ ...SETTINGS, ...MINIMUMS }),
    'sql_mode',
    'collation_connection',
    ...(pooled ? ['autocommit'] : []),
  ];
  // The limit overrides sql_select_limit.
  const values = await ask(`select ${[...names.map((name) => `@@${name}`), ...Object.values(FACTS)]} limit 1`);
  const before = Object.fromEntries(names.map((name, at) => [name, values[at]]));
  const facts = Object.fromEntries(Object.keys(FACTS).map((name, at) => [name, values[names.length + at]]));
  const [, user, host] = /^(.*)@(.*)$/s.exec(facts.account) ?? ['', facts.account, '%'];
  const server: Server = {
    isMariaDb: facts.isMariaDb === '1',
    release: releaseOf(facts.version, label),
    maxPacket: Number(facts.maxPacket),
    localInfile: facts.localInfile === '1' && (Object(client.config).clientFlags & LOCAL_FILES_FLAG) !== 0,
    logsStatements: facts.logsStatements === '1',
    requiresPrimaryKey: facts.requiresPrimaryKey === '1',
    timeLimit: Number(facts.timeLimit),
    database: facts.database,
    account: `${literal(user)}@${literal(host)}`,
    // Behind a load balancer the statement may reach another server, where that id is somebody else's.
    kill: `kill if(${INSTANCE} = ${literal(facts.instance)}, ${Number(facts.id)}, 0)`,
  };
  const wanted: Record<string, string> = {
    ...SETTINGS,
    sql_mode: [...before.sql_mode.split(',').filter((mode) => !MODES_OFF.includes(mode)), ...MODES_ON].join(),
    collation_connection: /^utf8mb4/.test(before.collation_connection)
      ? before.collation_connection
      : 'utf8mb4_unicode_ci',
    autocommit: '1',
  };
  for (const [name, least] of Object.entries(MINIMUMS))
    wanted[name] = Number(before[name]) < least ? String(least) : before[name];
  // Setting max_join_size also sets sql_big_selects, which therefore always follows it.
  const changed = names.filter((name) => before[name] !== wanted[name] || name === 'sql_big_selects');
  const setTo = (from: Record<string, string>): string =>
    assignments(Object.fromEntries(changed.map((name) => [name, from[name]])));
  await ask(setTo(wanted));
  return { server, restore: setTo(before) };
}
