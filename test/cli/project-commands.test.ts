import { execFile } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { connect } from 'rowpipe';
import { expect, test } from 'vitest';
import { folderWith, SHOP } from '../jobs/support.ts';
import { createTables } from '../relations/shop.ts';
import { DIST, rowpipe } from '../support/cli.ts';

const CONFIG = `import { defineProject, importer } from 'rowpipe';

const separator: string = '|';
export default defineProject({
  database: process.env.DATABASE_URL ?? 'sqlite:shop.db',
  importers: {
    products: importer('products')
      .fromSource('products.csv')
      .keyedBy('EAN')
      .onDuplicate('update')
      .map('EAN', 'ean')
      .map(['Name', 'Title'], 'name')
      .relate('Category', { table: 'categories', match: 'name', as: 'category_id', createIfMissing: true })
      .relateMany('Tags', { table: 'tags', match: 'name', pivot: 'product_tags', separator }),
  },
});
`;

function project(files) {
  const folder = folderWith(files);
  const run = (line, cwd = '.') =>
    rowpipe(line.split(' '), { cwd: folder.path(cwd), env: { DATABASE_URL: undefined } });
  return { ...folder, run, json: async (line, cwd = '.') => JSON.parse((await run(`${line} --json`, cwd)).stdout) };
}

test("a TypeScript config imports and exports, with its paths at the config and a flag's at the working folder", async () => {
  const { path, read, run, json } = project({
    'rowpipe.config.ts': CONFIG,
    'products.csv': 'EAN,Title,Category,Tags\n01,Tea,Drinks,hot\n02,Cup,,cold\n',
    'work/empty': '',
  });
  const db = await createTables(await connect(`sqlite:${path('shop.db')}`), SHOP);
  await db.query("insert into tags (name) values ('hot')").finally(() => db.close());

  const first = await run('import products --rejects bad.csv', 'work');
  expect(first).toMatchObject({
    code: 3,
    stdout: '',
    stderr: expect.stringMatching(/line 3, Tags: "cold".*\n.*bad\.csv\n2 rows read/),
  });
  expect(await run('export products --file out.csv', 'work')).toMatchObject({ code: 0 });
  expect(read('work/out.csv')).toBe('EAN,Name,Category,Tags\n01,Tea,Drinks,hot\n');
  expect(await json('import --file out.csv', 'work')).toMatchObject({
    status: 'completed',
    read: 1,
    unchanged: 1,
    runs: [{ name: 'products' }],
  });
  expect(await json('import')).toMatchObject({
    status: 'failed',
    error: { code: 'UNRESOLVED_RELATION', line: 3 },
    runs: [{ status: 'failed' }],
  });
});

test('importers and exporters are discovered, and list shows their order', async () => {
  const { run } = project({
    'rowpipe.config.mjs': "export default { discover: 'jobs/**/*.job.*' };",
    'jobs/a/books.job.ts':
      "import { importer } from 'rowpipe'; export default importer('books').relate('By', { table: 'people', match: 'name' });",
    'jobs/more.job.mjs': `import { exporter, importer } from 'rowpipe';
      export const people = importer('people').fromSource('people.csv');
      export const titles = exporter('books').toTarget('titles.csv');`,
    'jobs/other.js': 'throw new Error("not a job");',
  });
  expect((await run('list')).stdout.split('\n').filter((line) => !line.startsWith('-'))).toEqual([
    'Importer  Table   Source      Runs after',
    'people    people  people.csv',
    'books     books               people',
    '',
    'Exporter  Table  Target',
    'titles    books  titles.csv',
    '',
  ]);
});

test('a missing or wrong config is explained', async () => {
  const { run, write } = project({ 'package.json': '{}' });
  expect(await run('import')).toMatchObject({ code: 1, stderr: expect.stringContaining('rowpipe init') });
  write(
    'rowpipe.config.js',
    "import { importer } from 'rowpipe'; export default { importers: { a: importer('a').mode('merge') } };",
  );
  expect(await run('list')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/rowpipe\.config\.js: mode: .*"merge"/),
  });
});

test('init writes a config that runs as it is, keyed by a column that is unique, and replaces none unasked', async () => {
  const { run, json, read } = project({
    'in/prices.csv': "Shop ID;SKU;Unit Price;It's;a.b\n1;007;2,50;x;1\n1;008;3,00;;2\n",
  });
  expect(await json('init in/prices.csv --locale de-DE')).toEqual({
    config: 'rowpipe.config.ts',
    importer: 'prices',
    key: 'SKU',
  });
  expect(read('rowpipe.config.ts')).toContain(".map('Unit Price', 'unit_price')");
  expect(await json('import')).toMatchObject({ inserted: 2 });
  expect((await run('export --file -')).stdout).toBe(
    `Shop ID;SKU;Unit Price;It's;a.b\n1;007;2,50;x;1\n1;008;3,00;;2\n`,
  );
  expect(await run('init in/prices.csv')).toMatchObject({ code: 1, stderr: expect.stringContaining('--force') });
});

test("copy knows the project's formats and disks, and loads the project only for them", async () => {
  const { run, write } = project({
    'in/a.psv': 'a|b\n1|2\n',
    'b.csv': 'a\n1\n',
    'rowpipe.config.mjs': `import { csvReader, localDisk } from 'rowpipe';
      export default {
        disks: { supplier: localDisk({ root: 'in' }) },
        formats: [{ name: 'psv', extensions: ['.psv'], reader: (location) => csvReader(location, { delimiter: '|' }) }],
      };`,
  });
  expect((await run('copy supplier://a.psv -')).stdout).toBe('a,b\n1,2\n');
  write('rowpipe.config.mjs', 'throw new Error("broken");');
  expect(await run('copy b.csv -')).toMatchObject({ code: 0 });
});

test('the demo imports, shows its rejects, exports, and imports again unchanged', async () => {
  const { path, write } = folderWith();
  write('node_modules/.keep', '');
  symlinkSync(dirname(DIST), path('node_modules/rowpipe'), 'junction');
  cpSync(new URL('../../examples/demo', import.meta.url), path('demo'), { recursive: true });
  const { stdout } = await promisify(execFile)(process.execPath, [path('demo/run.mjs')]);
  expect(stdout).toMatch(/line 5, Price: "12,5O"/);
  expect(stdout).toMatch(/All 18 rows are unchanged\.\n$/);
});
