import { createServer } from 'node:http';
import express from 'express';
import fastify from 'fastify';
import { sync, syncHandler } from 'rowpipe/sync';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { LOOPBACK, listen } from '../support/loopback.ts';
import { contents, folderWith, served, token, treeOf } from './mirror.ts';

const headers = { authorization: `Bearer ${token}` };
const shop = () =>
  freshDatabase(
    'sqlite',
    'create table "a/b" (id int primary key)',
    'insert into "a/b" values (1)',
    'create table hidden (id int)',
  );
const portOf = async (listener) => (await listen(createServer(listener))).port;
const inExpress =
  (...parsers) =>
  (handler) =>
    portOf(express().use('/api/v1/sync', ...parsers, handler));

test.each([
  ['node:http', portOf],
  ['Express', inExpress()],
  ['Express after a JSON parser', inExpress(express.json())],
  ['Express after a raw parser', inExpress(express.raw({ type: '*/*' }))],
  ['Express after a form parser', inExpress(express.urlencoded())],
  [
    'Fastify',
    async (handler) => {
      const app = fastify({ forceCloseConnections: true }).all('/api/v1/sync/*', handler);
      onTestFinished(() => app.close());
      return new URL(await app.listen({ port: 0, host: LOOPBACK })).port;
    },
  ],
])('the handler works under a prefix in %s', async (_name, mount) => {
  const handler = syncHandler({
    token,
    database: await shop(),
    tables: ['a/b'],
    folders: { f: folderWith({ a: 'a' }) },
  });
  const url = `http://${LOOPBACK}:${await mount(handler)}/api/v1/sync/`;
  const [database, f] = [await freshDatabase('sqlite'), scratch()];
  await sync(url, { token, database, folders: { f } });
  expect([await contents(database, 'a/b'), treeOf(f)]).toEqual([[['1']], { a: 'a' }]);
  expect((await sync(url, { token, database })).tables).toMatchObject([{ action: 'none' }]);
  await expect(sync(url, { token: 'wrong', database })).rejects.toThrow('401');
  const body = JSON.stringify({ ranges: [], padding: 'x'.repeat(70_000) });
  const post = { method: 'POST', body, headers: { ...headers, 'content-type': 'application/json' } };
  expect((await fetch(`${url}v1/folders/f/files`, post)).status).toBe(413);
});

test('it does not start without a token or an authorize function', () => {
  expect(() => syncHandler({ folders: { f: '.' } })).toThrow('without a token');
  expect(() => syncHandler({ folders: { f: '.' }, token: '' })).toThrow('token must be');
});

test('authorize lets in only with true', async () => {
  const authorize = async ({ headers: { key } }) =>
    key === 'throw' ? Promise.reject(new Error('secret')) : key === 'yes' || key;
  const { url, errors } = await served({ folders: { f: scratch() }, token: undefined, authorize });
  const ask = async (key: string) => (await fetch(`${url}/v1/manifest`, { headers: { key } })).status;
  expect([await ask('yes'), await ask('truthy'), await ask('throw')]).toEqual([200, 403, 500]);
  expect(errors).toMatchObject([{ message: 'secret' }]);
});

test('it listens on loopback, and offers what was named and nothing else', async () => {
  const { url } = await served({ database: await shop(), tables: ['a/b'], folders: { f: folderWith({ a: 'a' }) } });
  const status = async (path: string, init = {}) => (await fetch(url + path, { headers, ...init })).status;
  const post = (body) => status('/v1/folders/f/files', { method: 'POST', body, duplex: 'half' });
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
  for (const path of ['/', '/v1/tables/hidden/rows', '/v1/tables/__proto__/hash', '/v1/folders/%zz/hashes']) {
    expect([await status(path), await status(path, { headers: {} })]).toEqual([404, 401]);
  }
  expect(await status('/v2/manifest')).toBe(400);
  expect(await status('/v1/manifest', { method: 'DELETE' })).toBe(405);
  expect(await post('{')).toBe(400);
  expect(await post('{"ranges":[["a",0,2]]}')).toBe(409);
  expect(await post('{"ranges":[["a",0,9000000]]}')).toBe(413);
  expect(await post(new Blob([' '.repeat(70_000)]).stream())).toBe(413);
});

test('a table comes compressed with its hash in the trailer, or as 304, and a failure shows no SQL', async () => {
  const database = await shop();
  const { url, errors } = await served({ database, tables: ['a/b'] });
  const get = (operation: string, more = {}) =>
    fetch(`${url}/v1/tables/a%2Fb/${operation}`, { headers: { ...headers, ...more } });
  const { hash } = await (await get('hash')).json();
  const rows = await get('rows', { 'if-none-match': '"other"' });
  expect(rows.headers.get('content-encoding')).toBe('gzip');
  expect((await rows.text()).split('\n').slice(1)).toEqual(['[1]', JSON.stringify({ count: 1, hash }), '']);
  expect((await get('rows', { 'if-none-match': `"${hash}"` })).status).toBe(304);
  await database.query('drop table "a/b"');
  expect(await (await get('rows')).json()).toEqual({ message: 'the server could not answer; its log says why' });
  expect(errors).toMatchObject([{ code: 'NOT_FOUND' }]);
});

test.each(SQL_ENGINES.filter((engine) => engine === 'postgres'))(
  'a client that leaves frees its snapshot on %s',
  async (engine) => {
    const view = 'create view many as select md5(n::text) as v from (select generate_series(1, 100000000) as n) s';
    const database = await freshDatabase(engine, view);
    const { url, errors } = await served({ database, tables: ['many'] });
    const open = () =>
      database.query(
        "select 1 from pg_stat_activity where datname = current_database() and query like 'copy%' and state <> 'idle'",
      );
    const answer = await fetch(`${url}/v1/tables/many/rows`, { headers });
    expect(await open()).toHaveLength(1);
    await answer.body?.cancel();
    await vi.waitFor(async () => expect(await open()).toEqual([]), 20_000);
    expect(errors).toEqual([]);
  },
);
