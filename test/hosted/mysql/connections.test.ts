import { setTimeout as sleep } from 'node:timers/promises';
import mysql from 'mysql2/promise';
import { connect, from, sqlReader, sqlSaver } from 'rowpipe';
import { describe, expect, onTestFinished, test } from 'vitest';
import { count, load, numbered, read } from '../../sql/support.ts';
import { adminUrl } from '../../support/databases.ts';
import { ServerProcess } from '../../support/servers-process.ts';
import { startMariadb } from './hosted-mariadb.ts';
import { connected, IS_MARIADB, setUp } from './support.ts';

const OLD_DRIVER = 'mysql2-3.15/promise';

/** What a URL's parameters lead to. `CA_FILE` stands for the server's certificate. */
async function outcome(url: string, parameters: string) {
  const address = new URL(url);
  address.search = parameters.replace('CA_FILE', address.searchParams.get('ssl-ca'));
  try {
    const [{ Value }] = await (await connected(address)).query("show session status like 'Ssl_cipher'");
    return Value ? 'encrypted' : 'plain';
  } catch (error) {
    return error.code;
  }
}

test('each client has its way to ask for TLS, and for a check of the certificate', async () => {
  const { url } = await setUp();
  const expected = {
    '': 'encrypted',
    'ssl-mode=REQUIRED': 'encrypted',
    'ssl-mode=DISABLED': IS_MARIADB ? 'CONNECTION_FAILED' : 'plain',
    'ssl-mode=VERIFY_CA': 'CONNECTION_FAILED',
    'ssl-mode=VERIFY_CA&ssl-ca=CA_FILE': 'encrypted',
    'sslaccept=strict': 'CONNECTION_FAILED',
    'sslaccept=strict&sslcert=CA_FILE': 'encrypted',
    'sslaccept=accept_invalid_certs': 'encrypted',
    'ssl={}': 'CONNECTION_FAILED',
    'ssl={"rejectUnauthorized":true}&ssl-mode=REQUIRED': 'CONNECTION_FAILED',
    'ssl={"rejectUnauthorized":false}': 'encrypted',
    'ssl-mode=REQUIRED&charset=utf8': 'encrypted',
    'ssl-mode=REQUIERD': 'INVALID_OPTION',
    'ssl-ca=no-such-file': 'INVALID_OPTION',
  };
  const found = {};
  for (const parameters of Object.keys(expected)) found[parameters] = await outcome(url, parameters);
  expect(found).toEqual(expected);
});

test('an unknown parameter is named in the report', async () => {
  const { url } = await setUp('create table t (id int)');
  const { notices } = await load(await connected(`${url}&connection_limit=5&schema=shop`), numbered(1));
  expect(notices).toMatchObject([{ code: 'URL_PARAMETER_IGNORED', facts: { parameter: 'schema' } }]);
});

const optionsOf = (url: string) => ({ uri: url.replace(/\?.*/, ''), ssl: { rejectUnauthorized: false } });

test.each(['mysql2/promise', OLD_DRIVER])('a pool of %s gives exact values whatever it is set to', async (driver) => {
  const { url } = await setUp(
    'create table t (id int primary key, j json, d decimal(30,2), f double, g point)',
    `insert into t values (1, '[7]', 1234567890123456789012.34, 1.7976931348623157e308, st_geomfromtext('POINT(1 2)', 3857)),
       (2, '"7"', 0, 0.30000000000000004, null)`,
  );
  const queryFormat = (sql: string) => sql;
  const pool = (await import(driver)).default.createPool({ ...optionsOf(url), decimalNumbers: true, queryFormat });
  onTestFinished(() => pool.end());
  const rows = await read(await connect(pool));
  expect(rows).toEqual(await read(await connected(url)));
  expect(rows).toMatchObject([{ j: [7], f: Number.MAX_VALUE }, { f: 0.1 + 0.2 }]);
});

test("a connection of the user's works under any settings, and gets each back", async () => {
  const { db, url } = await setUp('create table t (id int primary key, day date, name varchar(9))');
  const handle = await mysql.createConnection(optionsOf(adminUrl(url)));
  onTestFinished(() => handle.end());
  await handle.query(`set autocommit = 1, sql_select_limit = 1000, sql_mode = 'ORACLE,TRADITIONAL'`);
  const settings = async () => {
    const [all] = await handle.query({ sql: 'show session variables', rowsAsArray: true });
    return Object.fromEntries(all.filter(([name]) => !/^(timestamp|identity|last_|rand_seed)/.test(name)));
  };
  const before = await settings();
  const own = await connect(handle);
  const rows = numbered(1200, () => ({ day: '2020-01-31', name: '😀' }));
  await load(
    own,
    rows.map((row) => ({ ...row, name: 'a' })),
  );
  expect(await load(own, rows, { mode: 'sync' })).toMatchObject({ updated: 1200 });
  await from(await read(own)).to(sqlSaver(own, 'created'));
  expect(await read(db, 'created')).toEqual(rows);
  expect(await settings()).toEqual(before);
});

test('a limit on the time of statements does not count the time of a slow saver', async () => {
  const { db, url } = await setUp('create table t (id int)');
  await load(db, numbered(3000));
  const handle = await mysql.createConnection(optionsOf(url));
  onTestFinished(() => handle.end());
  await handle.query(IS_MARIADB ? 'set max_statement_time = 0.5' : 'set max_execution_time = 500');
  let rows = 0;
  for await (const _row of from(sqlReader(await connect(handle), "select repeat('x', 10000) as x from t")))
    if (++rows === 1) await sleep(1200);
  expect(rows).toBe(3000);
});

test('a read does not see what is not committed', async () => {
  const { db, url } = await setUp('create table t (id int)');
  const other = await connected(url);
  await db.transaction(async (tx) => {
    await tx.query('insert into t values (1)');
    expect(await read(other)).toEqual([]);
  });
});

describe.runIf(IS_MARIADB)('a server of its own', () => {
  async function started(...options: string[]) {
    const server = new ServerProcess();
    onTestFinished(() => server.stop());
    return (await startMariadb(server, options)).admin;
  }

  test('that requires primary keys takes created and temporary tables', async () => {
    const db = await connected(await started('--innodb-force-primary-key=1'));
    await expect(db.query('create table t (id int)')).rejects.toThrow('primary key');
    await load(db, numbered(200));
    expect(await read(db)).toEqual(numbered(200));
    expect(await load(db, numbered(150), { key: 'id', mode: 'sync' })).toMatchObject({ deleted: 50 });
    await load(db, [{ id: 1 }, { id: 'x' }], { key: 'id', mode: 'overwrite' });
    expect(await count(db)).toBe(1);
  });

  test('that is too old is refused by name', async () => {
    await expect(connect(await started('--version=5.6.51'))).rejects.toThrow('MySQL 5.6.51 is too old');
  });
});
