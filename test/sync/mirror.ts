import { lstatSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { from } from '@rowpipe/core';
import { sqlReader } from '@rowpipe/readers/sql';
import { serve, sync } from 'rowpipe/sync';
import { onTestFinished } from 'vitest';
import { scratch } from '../support/files.ts';

export const token = 'a-secret-token';

/** A server for the length of the test, and the function that syncs from it. */
export async function served(options) {
  const errors: unknown[] = [];
  const server = await serve({ token, port: 0, onError: (error) => errors.push(error), ...options });
  onTestFinished(() => server.close());
  return { url: server.url, errors, pull: (more) => sync(server.url, { token, retries: 0, ...more }) };
}

export async function contents(database, ...tables: string[]) {
  const all: string[][] = [];
  for (const table of tables) {
    const rows = await from(sqlReader(database, table)).toArray();
    all.push(rows.map((row) => Object.values(row).map(String).join('|')).sort());
  }
  return all;
}

/** A folder with these files. A path that ends in a slash is a folder. */
export function folderWith(files: Record<string, string | Buffer>) {
  const root = scratch();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(path.endsWith('/') ? join(root, path) : dirname(join(root, path)), { recursive: true });
    if (!path.endsWith('/')) writeFileSync(join(root, path), content);
  }
  return root;
}

export function treeOf(root: string, prefix = '') {
  const tree: Record<string, string> = {};
  for (const name of readdirSync(join(root, prefix))) {
    const path = prefix + name;
    const stats = lstatSync(join(root, path));
    if (stats.isDirectory()) Object.assign(tree, { [`${path}/`]: '' }, treeOf(root, `${path}/`));
    else tree[path] = stats.isFile() ? readFileSync(join(root, path), 'latin1') : 'a link';
  }
  return tree;
}
