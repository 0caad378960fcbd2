import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { CURRENT_LTS, cachedPackages, nodeProgram } from '../package/cached-packages.ts';
import { MANIFEST, ROOT } from '../package/checkout.ts';
import { freshQueue, REDIS } from '../queue/support.ts';
import { DIST } from '../support/cli.ts';
import { freshUrl } from '../support/databases.ts';
import { scratch } from '../support/files.ts';

/**
 * Runs one of test/extended/programs in a project that has these packages of its own. rowpipe has its required
 * dependencies beside it, and so no better-sqlite3.
 */
async function run(node: string, program: string, packages: Record<string, string>, ...args: string[]) {
  const cwd = scratch();
  const home = join(cwd, 'node_modules/rowpipe');
  const link = (folder: string, name: string, modules: string) => {
    mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true });
    symlinkSync(join(modules, name), join(folder, 'node_modules', name), 'junction');
  };
  cpSync(DIST, join(home, 'dist'), { recursive: true });
  cpSync(join(ROOT, 'package.json'), join(home, 'package.json'));
  cpSync(join(ROOT, 'test/extended/programs'), cwd, { recursive: true });
  for (const name of Object.keys(MANIFEST.dependencies)) link(home, name, join(ROOT, 'node_modules'));
  for (const [name, modules] of Object.entries(packages)) link(cwd, name, modules);
  const env = { ...process.env, NODE_PATH: '' };
  return (await promisify(execFile)(node, [program, ...args], { cwd, env, timeout: 120_000 })).stdout;
}

describe('each program passes its own assertions', { timeout: 300_000 }, () => {
  test('with a node:sqlite handle', async () => {
    expect(await run(nodeProgram(CURRENT_LTS), 'node-sqlite.mjs', {})).toBe('passed\n');
  });

  test('with a PGlite', async () => {
    const packages = { '@electric-sql/pglite': cachedPackages('@electric-sql/pglite@0.6.3') };
    expect(await run(process.execPath, 'pglite.mjs', packages)).toBe('passed\n');
  });

  test.runIf(process.env.ROWPIPE_TEST_MONGO_URL)('with a client of MongoDB 7', async () => {
    const packages = { mongodb: cachedPackages('mongodb@7.10.1') };
    expect(await run(process.execPath, 'mongodb.mjs', packages, await freshUrl('mongodb'))).toBe('passed\n');
  });

  test.runIf(REDIS).each([['bullmq@5.21.2'], ['bullmq@6.0.0 ioredis@5'], ['bullmq@6.7.12 ioredis@5']])(
    'with %s',
    async (specs) => {
      const packages = { bullmq: cachedPackages(...specs.split(' ')) };
      const { address } = await freshQueue();
      const args = [await freshUrl('postgres'), address.url, address.prefix];
      expect(await run(process.execPath, 'queue.mjs', packages, ...args)).toBe('passed\n');
    },
  );
});
