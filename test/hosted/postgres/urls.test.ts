import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect, from, sqlReader, sqlSaver } from 'rowpipe';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { rowpipe } from '../../support/cli.ts';
import { adminUrl, freshUrl, openDatabase } from '../../support/databases.ts';
import { scratch } from '../../support/files.ts';
import { freePort } from '../../support/servers-process.ts';
import { HOST, runSql } from './german-postgres.ts';

const { admin, restricted } = JSON.parse(process.env.ROWPIPE_TEST_HOSTED_POSTGRES);
const { port } = new URL(admin);
const OTHER_AUTHORITY = new URL(restricted).searchParams.get('sslrootcert');
let authority: string;

beforeAll(async () => {
  await runSql(
    admin,
    "drop role if exists scram, plain; create role scram login password 'p:w'; create role plain login",
  );
  const db = await connect(admin);
  [{ ssl_cert_file: authority }] = await db.query('show ssl_cert_file').finally(() => db.close());
});

const urlOf = (query, login = 'app', host = HOST) =>
  `postgres://${login}@${host}:${port}/postgres?${query.replace('RIGHT', authority).replace('WRONG', OTHER_AUTHORITY)}`;

/** How a URL connects: with TLS or not, and with which notices. Or else the code of its error. */
async function outcomeOf(url, what = '(select ssl from pg_stat_ssl where pid = pg_backend_pid())') {
  const db = await connect(url).catch(({ code }) => code);
  if (typeof db === 'string') return db;
  onTestFinished(() => db.close());
  const values = [];
  const saver = { open: () => ({ save: ({ rows }) => void values.push(rows[0].value) }) };
  const { notices } = await from(sqlReader(db, `select ${what} as value`)).to(saver);
  return [...values, ...notices.map(({ code }) => code)];
}

const UNVERIFIED = [true, 'CERTIFICATE_NOT_VERIFIED'];
const FAILS = 'CONNECTION_FAILED';

test.each([
  ['', [true]],
  ['sslmode=disable', [false]],
  ['sslmode=allow', [false]],
  ['sslmode=prefer', UNVERIFIED],
  ['sslmode=require', UNVERIFIED],
  ['requiressl=1', UNVERIFIED],
  ['sslmode=require&sslnegotiation=direct', UNVERIFIED],
  ['sslmode=no-verify', [true]],
  ['sslmode=require&sslrootcert=RIGHT', [true]],
  ['sslmode=require&sslrootcert=WRONG', FAILS],
  ['sslmode=prefer&sslrootcert=WRONG', FAILS],
  ['sslmode=verify-ca', FAILS],
  ['sslmode=verify-full', FAILS],
  ['sslmode=verify-full&sslrootcert=RIGHT', [true]],
  ['sslrootcert=system', FAILS],
  ['ssl=true', FAILS],
  ['sslmode=require&sslaccept=strict', FAILS],
  ['sslaccept=strict&sslcert=RIGHT', [true]],
  ['sslmode=require&sslaccept=accept_invalid_certs', [true]],
  ['sslmode=requrie', 'INVALID_OPTION'],
  ['sslrootcert=/nowhere.crt', 'INVALID_OPTION'],
  ['service=shop', 'INVALID_OPTION'],
  ['gssencmode=require', 'INVALID_OPTION'],
  ['channel_binding=require', FAILS],
  ['require_auth=scram-sha-256', FAILS],
  ['require_auth=!password', [true]],
  ['target_session_attrs=read-write', [true]],
  ['target_session_attrs=prefer-standby', [true]],
  ['target_session_attrs=standby', FAILS],
  ['pgbouncer=true&connection_limit=1&pool_timeout=0&supa=base-pooler.x&connect_timeout=9', [true]],
  ['shema=shop', [true, 'URL_PARAMETER_IGNORED']],
])('on a private certificate, ?%s gives %j', async (query, expected) => {
  expect(await outcomeOf(urlOf(query))).toEqual(expected);
});

test.each([
  ['scram:p%3Aw', 'sslmode=allow', [true]],
  ['scram:p%3Aw', 'sslmode=require&channel_binding=require', UNVERIFIED],
  ['scram:p%3Aw', 'require_auth=md5', FAILS],
  ['scram:wrong', '', FAILS],
  ['plain', '', [false]],
  ['plain', 'sslmode=prefer', [false, 'CONNECTION_NOT_ENCRYPTED']],
  ['plain', 'sslmode=require', FAILS],
])('%s with ?%s gives %j', async (login, query, expected) => {
  expect(await outcomeOf(urlOf(query, login))).toEqual(expected);
});

test('a certificate for another name passes verify-ca with a notice, and never verify-full', async () => {
  const named = (mode) => outcomeOf(urlOf(`sslmode=${mode}&sslrootcert=RIGHT&hostaddr=${HOST}`, 'app', 'localhost'));
  expect([await named('verify-ca'), await named('verify-full')]).toEqual([UNVERIFIED, FAILS]);
});

test('the first of several hosts that answers is taken, and parameters go before the rest of the URL', async () => {
  const passfile = join(scratch(), 'pgpass');
  writeFileSync(passfile, `*:*:*:other:no\n${HOST}:*:template1:scram:p\\:w\n`);
  const query = `dbname=template1&user=scram&passfile=${passfile}&application_name=a%20b`;
  const url = `postgresql://${HOST}:${await freePort()},${HOST}:${port}/postgres?${query}`;
  const what = "concat_ws(',', current_database(), current_user, current_setting('application_name'))";
  expect(await outcomeOf(url, what)).toEqual(['template1,scram,a b']);
});

describe.each(['schema=Shop', 'currentSchema=%22Shop%22'])('?%s behind the pooler', (query) => {
  test('is the schema of savers, readers and queries', async () => {
    const url = await freshUrl('postgres');
    const setUp = await openDatabase(url);
    await setUp.query(`create schema "Shop"; create table "Shop".users (id int); create table users as select 1 as id;
      create table orders (id int); alter table "Shop".users owner to app; grant create on schema "Shop" to app`);
    const db = await connect(`${url}&${query}`);
    onTestFinished(() => db.close());
    await from([{ id: 2 }]).to(sqlSaver(db, 'users', { mode: 'overwrite' }));
    await db.transaction((tx) => tx.query('insert into users values (3)'));
    await db.query('insert into users values (4); insert into users values (5)');
    await db.query('create index concurrently on users (id)');
    await from([{ id: 6 }]).to(sqlSaver(db, 'orders'));
    expect(await from(sqlReader(db, 'select id from users order by 1')).column('id').toArray()).toEqual([2, 3, 4, 5]);
    expect(await setUp.query('select id from public.users union all select id from public.orders')).toEqual([
      { id: 1 },
    ]);
    const others = await connect(url);
    onTestFinished(() => others.close());
    for (let turn = 0; turn < 12; turn++) expect(await others.query('select id from users')).toEqual([{ id: 1 }]);
  });
});

test('the command line names an unknown parameter, and not its value', async () => {
  const url = await freshUrl('postgres');
  await runSql(adminUrl(url), 'create table t as select 1 as id');
  const { code, stderr } = await rowpipe(['copy', `${url}&shema=hidden`, 'out.csv', '--table', 't'], {
    cwd: scratch(),
  });
  expect(code).toBe(0);
  expect(stderr).toContain('"shema"');
  expect(stderr).not.toContain('hidden');
});
