import { chmodSync, existsSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '@rowpipe/databases/connect';
import { sync, syncHandler } from 'rowpipe/sync';
import { expect, onTestFinished, test } from 'vitest';
import { freshDatabase } from '../support/databases.ts';
import { scratch } from '../support/files.ts';
import { webServer } from '../support/loopback.ts';
import { folderWith, served, token, treeOf } from './mirror.ts';

test("only changed files are fetched, extras go, and files and folders take each other's places", async () => {
  const there = folderWith({ same: 's', edit: 'new', 'a/b': 'b', c: 'c', 'void/': '', 'ü %?#': '' });
  const here = folderWith({ same: 's', edit: 'old', a: 'a', 'c/d/e': 'e', extra: 'x' });
  chmodSync(join(here, 'edit'), 0o750);
  const { pull } = await served({ folders: { files: there } });
  const before = treeOf(here);
  const plan = await pull({ folders: { files: here }, dryRun: true });
  expect(treeOf(here)).toEqual(before);
  const { folders } = await pull({ folders: { files: here } });
  expect(folders).toEqual(plan.folders);
  expect(folders[0]).toMatchObject({
    inserted: ['a/', 'a/b', 'c', 'void/', 'ü %?#'],
    updated: ['edit'],
    deleted: ['a', 'c/', 'c/d/', 'c/d/e', 'extra'],
    unchanged: 1,
    bytes: 5,
  });
  expect(treeOf(here)).toEqual(treeOf(there));
  expect(statSync(join(here, 'edit')).mode & 0o777).toBe(0o750);
  expect((await pull({ folders: { files: here } })).folders).toMatchObject([{ bytes: 0, unchanged: 5 }]);
});

test('a large file, and many long names, are cut into several requests', async () => {
  const many = Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`${'n'.repeat(240)}${at}`, `${at}`]));
  const there = folderWith({ big: Buffer.alloc(9_000_000, 'abcdefg'), ...many });
  const here = join(scratch(), 'new/folder');
  const { origin, paths } = await webServer(syncHandler({ token, folders: { files: there } }));
  await sync(origin, { token, folders: { files: here } });
  expect(JSON.stringify(treeOf(here)) === JSON.stringify(treeOf(there))).toBe(true);
  expect(paths().filter((path) => path?.endsWith('/files'))).toHaveLength(3);
});

test('links are neither served nor followed, on either side', async () => {
  const outside = folderWith({ secret: 'secret' });
  const there = folderWith({ 'dir/secret': 'theirs', file: 'theirs' });
  const here = scratch();
  symlinkSync(outside, join(there, 'out'));
  symlinkSync(join(outside, 'secret'), join(there, 'leak'));
  symlinkSync(outside, join(here, 'dir'));
  symlinkSync(outside, join(here, 'extra'));
  symlinkSync(join(outside, 'secret'), join(here, 'file'));
  const { pull, url } = await served({ folders: { files: there } });
  expect((await pull({ folders: { files: here } })).notices[0].message).toContain('leaves out links');
  expect(treeOf(here)).toEqual({ 'dir/': '', 'dir/secret': 'theirs', file: 'theirs' });
  expect(treeOf(outside)).toEqual({ secret: 'secret' });

  const statusOf = async (path: string) => {
    const body = JSON.stringify({ ranges: [[path, 0, 1]] });
    return (
      await fetch(`${url}/v1/folders/files/files`, {
        method: 'POST',
        body,
        headers: { authorization: `Bearer ${token}` },
      })
    ).status;
  };
  const paths = ['file', 'leak', 'out/secret', 'dir', '../secret', join(outside, 'secret'), 'file\0'];
  expect(await Promise.all(paths.map(statusOf))).toEqual([200, 404, 404, 404, 400, 400, 400]);
});

test('a folder that has gone from the server is an error without its path, and deletes nothing', async () => {
  const [there, here] = [scratch(), folderWith({ keep: 'k' })];
  const { pull, errors } = await served({ folders: { files: there } });
  rmSync(there, { recursive: true });
  const { message } = await pull({ folders: { files: here } }).catch((error) => error);
  expect(message).toContain('500');
  expect(message).not.toContain(there);
  expect(errors).toMatchObject([{ code: 'ENOENT' }]);
  expect(treeOf(here)).toEqual({ keep: 'k' });
  await expect(served({ folders: { files: there } })).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test('a file that changes after it was listed leaves files and tables as they were', async () => {
  const source = await freshDatabase('sqlite', 'create table t (id int)');
  const database = await freshDatabase('sqlite');
  const [there, here] = [folderWith({ a: 'a', b: 'b' }), folderWith({ extra: 'x' })];
  const handler = syncHandler({ token, database: source, tables: ['t'], folders: { files: there } });
  let version = 0;
  const { origin } = await webServer((request, response) => {
    if (request.method === 'POST') writeFileSync(join(there, 'b'), String(version++));
    return handler(request, response);
  });
  for (const files of [here, join(here, 'new/deep')]) {
    await expect(sync(origin, { token, database, folders: { files } })).rejects.toThrow('"b" does not have the hash');
  }
  expect(treeOf(here)).toEqual({ extra: 'x' });
  expect(await database.query('select * from sqlite_master')).toEqual([]);
});

test('a folder that holds the database or another folder is refused', async () => {
  const here = scratch();
  const database = await connect(`sqlite:${join(here, 'shop.db')}`);
  onTestFinished(() => database.close());
  const { pull } = await served({ folders: { a: scratch(), b: scratch() } });
  await expect(pull({ database, folders: { a: here } })).rejects.toThrow('it holds the database');
  await expect(pull({ folders: { a: here, b: join(here, 'b') } })).rejects.toThrow('overlap');
  expect(existsSync(join(here, 'shop.db'))).toBe(true);
});
