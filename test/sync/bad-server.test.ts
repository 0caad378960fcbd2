import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { sync, syncHandler } from 'rowpipe/sync';
import { expect, test } from 'vitest';
import { freshDatabase, SQL_ENGINES } from '../support/databases.ts';
import { faultyRelay, LOOPBACK, webServer } from '../support/loopback.ts';
import { contents, folderWith, token, treeOf } from './mirror.ts';

const HASH = createHash('sha256').update('x').digest('hex');
const lines = (...values: unknown[]) => values.map((value) => `${JSON.stringify(value)}\n`).join('');

/** Answers each operation with the given text. */
async function scripted(answers: Record<string, string>) {
  const manifest = lines({ version: 1, hasher: 'row-sum-1', tables: ['t'], folders: ['f'] });
  const all = { manifest, files: 'x', ...answers };
  return (await webServer((_request, response, url) => response.end(all[url.pathname.split('/').at(-1)]))).origin;
}

test.each([
  [[['../outside', 1, HASH]]],
  [[['/outside', 1, HASH]]],
  [[['a'], ['a/../../outside', 1, HASH]]],
  [[['..'], ['../outside', 1, HASH]]],
  [[['', 1, HASH]]],
  [[['.rowpipe-sync-x', 1, HASH]]],
  [
    [
      ['a', 1, HASH],
      ['a/b', 1, HASH],
    ],
  ],
  [[['a', 1, HASH], ['a']]],
  [[['a', -1, HASH]]],
  [[['n'.repeat(300), 1, HASH]]],
])('the list %j changes nothing', async (items) => {
  const parent = folderWith({ outside: 'safe', 'mirror/keep': 'k' });
  const before = treeOf(parent);
  const url = await scripted({ hashes: lines({ hasher: 'sha256' }, ...items, { count: items.length }) });
  await expect(sync(url, { folders: { f: join(parent, 'mirror') } })).rejects.toMatchObject({ name: 'RowpipeError' });
  expect(treeOf(parent)).toEqual(before);
});

test('a list without its trailer deletes nothing', async () => {
  const here = folderWith({ keep: 'k' });
  const url = await scripted({ hashes: lines({ hasher: 'sha256' }) });
  await expect(sync(url, { folders: { f: here } })).rejects.toThrow('cut short');
  expect(treeOf(here)).toEqual({ keep: 'k' });
});

test.each([{ kind: 'text', length: '1), more text(1' }, { kind: 'text, more text' }, { kind: 'enum', values: [1] }])(
  'the column type %j does not reach a statement',
  async (type) => {
    const url = await scripted({ schema: lines({ columns: [{ name: 'a', type }], key: [] }) });
    await expect(sync(url, { database: await freshDatabase('sqlite') })).rejects.toThrow('columns are not valid');
  },
);

test('a connection that drops, or a cancel, in the last table changes no table', async () => {
  const schema = ['create table a (id int primary key)', 'create table b (id int primary key, v text)'];
  const fill =
    'with recursive n (i) as (select 1 union all select i + 1 from n limit 3000) insert into b select i, hex(randomblob(60)) from n';
  const source = await freshDatabase('sqlite', ...schema, fill);
  const database = await freshDatabase('sqlite', ...schema, 'insert into a values (1)');
  const handler = syncHandler({ token, database: source, tables: ['a', 'b'] });
  const { port } = await webServer(handler);
  const relayed = `http://${LOOPBACK}:${await faultyRelay(port, 100_000)}`;
  await expect(sync(relayed, { token, database, retries: 0 })).rejects.toThrow('cut short');

  const stop = new AbortController();
  const { origin } = await webServer((request, response) => {
    if (request.url?.endsWith('/b/rows')) stop.abort();
    return handler(request, response);
  });
  await expect(sync(origin, { token, database, signal: stop.signal })).rejects.toMatchObject({ code: 'CANCELLED' });
  expect(await contents(database, 'a', 'b')).toEqual([['1'], []]);
});

test.each(SQL_ENGINES)('the server cannot choose a table outside the database on %s', async (engine) => {
  const database = await freshDatabase(engine);
  for (const name of ['information_schema.tables', 'elsewhere.t']) {
    const manifest = lines({ version: 1, hasher: 'row-sum-1', tables: [name], folders: [] });
    await expect(sync(await scripted({ manifest }), { database })).rejects.toMatchObject({ code: 'UNSAFE_OPERATION' });
  }
});
