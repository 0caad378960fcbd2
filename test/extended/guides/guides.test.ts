import { expect, test } from 'vitest';
import { projectFiles, readProjectFile } from '../../package/checkout.ts';
import { freshUrl } from '../../support/databases.ts';
import { blocksOf, followGuide } from './follow-guide.ts';

const GUIDES = projectFiles().filter((path) => path.startsWith('docs/guides/') && path.endsWith('.md'));

/** The servers that a guide may ask its reader for, by the variable that names them. */
const SERVERS = {
  DATABASE_URL: () => freshUrl('postgres'),
  MYSQL_URL: () => freshUrl('mysql'),
  REDIS_URL: () => process.env.ROWPIPE_TEST_REDIS_URL,
};

test.each(GUIDES)(
  '%s works word for word',
  async (path) => {
    const page = readProjectFile(path);
    const env = {};
    for (const [name, url] of Object.entries(SERVERS)) if (page.includes(name)) env[name] = await url();

    expect(blocksOf(page).map(({ language }) => language)).toEqual(expect.arrayContaining(['sh', 'text']));
    await followGuide(page, env);
  },
  180_000,
);

test('a guide that shows other output, or whose command fails, is found out', async () => {
  const guide = (command, output) => `\`\`\`sh\n${command}\n\`\`\`\n\n\`\`\`text\n${output}\n\`\`\`\n`;
  await followGuide(guide('echo "3 rows (ok) in 12 ms"', '3 rows … in 0.2 s'), {});
  await expect(followGuide(guide('echo 3 rows', '4 rows'), {})).rejects.toThrow('4 rows');
  await expect(followGuide(guide('echo 3 rows; false', '3 rows'), {})).rejects.toThrow('false');
});
