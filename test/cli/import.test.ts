import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folderWith } from '../jobs/support.ts';
import { rowpipe } from '../support/cli.ts';

const CONFIG = `import { defineProject, importer } from 'rowpipe';

export default defineProject({
  database: 'sqlite:shop.db',
  importers: { teas: importer('teas').fromSource('teas.csv').map('name', 'name') },
});
`;

async function failedImport(files = {}) {
  const { path } = folderWith({ 'rowpipe.config.js': CONFIG, 'work/empty': '', ...files });
  const result = await rowpipe(['import'], { cwd: path('work') });
  expect(result.code).toBe(1);
  return { ...result, hasDatabase: existsSync(path('shop.db')) };
}

test('a failed import tells its id, and leaves no new empty database', async () => {
  expect(await failedImport()).toMatchObject({
    stderr: expect.stringMatching(/^Recorded as run 1\n/),
    hasDatabase: false,
  });
});

test('a failed import keeps an empty database that was there before', async () => {
  expect(await failedImport({ 'shop.db': '' })).toMatchObject({ hasDatabase: true });
});
