import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { MANIFEST, ROOT } from '../package/checkout.ts';
import { Workbench } from '../package/workbench.ts';
import { freshUrl } from '../support/databases.ts';

const CURRENT_LTS = 26;
const INSTALL_MS = 600_000;
const PEOPLE = 'id,name\n1,Zoë\n2,"Li, Wei"\n';
const ROWS = [
  { id: 1, name: 'Zoë' },
  { id: 2, name: 'Li, Wei' },
];

const bench = new Workbench();
const tool = (name: string) => join(ROOT, 'node_modules/.bin', name);
let gitUrl: string;
let tarball: string;
let project: string;

beforeAll(async () => {
  await bench.offerSqliteBinary();
  gitUrl = await bench.commit();
  tarball = await bench.pack();
  project = await bench.install('tarball', tarball, `@types/node@${MANIFEST.devDependencies['@types/node']}`);
  writeFileSync(join(project, 'people.csv'), PEOPLE);
}, INSTALL_MS);
afterAll(() => bench.remove());

async function loadIntoSqlite(folder: string) {
  writeFileSync(join(folder, 'people.csv'), PEOPLE);
  await bench.run(folder, join(folder, 'node_modules/.bin/rowpipe'), 'copy', 'people.csv', 'people.db');
  const db = new Sqlite(join(folder, 'people.db'), { readonly: true });
  const rows = db.prepare('SELECT id, name FROM people').all();
  db.close();
  return rows;
}

describe('installed with npm', () => {
  test('from the packed tarball, it loads a CSV file into SQLite', async () => {
    expect(await loadIntoSqlite(project)).toEqual(ROWS);
  });

  test('from a git URL, it builds itself and loads a CSV file into SQLite', { timeout: INSTALL_MS }, async () => {
    expect(await loadIntoSqlite(await bench.install('git', gitUrl))).toEqual(ROWS);
  });

  test('it gives the install command of a missing optional package', async () => {
    const copy = bench.run(project, 'node_modules/.bin/rowpipe', 'copy', 'sftp://me@127.0.0.1:1/a.csv', 'a.json');
    await expect(copy).rejects.toThrow('npm install ssh2-sftp-client');
  });
});

describe('the tarball', () => {
  test('passes publint', async () => {
    await expect(bench.run(project, tool('publint'), 'run', tarball, '--strict')).resolves.not.toMatch(
      /Errors|Warnings/,
    );
  });

  test('passes are-the-types-wrong', { timeout: INSTALL_MS }, async () => {
    const args = [tarball, '--profile', 'node16', '--no-definitely-typed', '--format', 'ascii'];
    await expect(bench.run(project, tool('attw'), ...args)).resolves.toContain('"rowpipe"');
  });
});

test("ESM and CommonJS programs type-check without any driver's types, and run", { timeout: INSTALL_MS }, async () => {
  const others = Object.keys(MANIFEST.exports).flatMap((path) => /^\.\/(\w+)$/.exec(path)?.[1] ?? []);
  const program = `
    import { connect, csvReader, from, type Report, sqlSaver } from 'rowpipe';
    ${others.map((entry) => `export * as ${entry} from 'rowpipe/${entry}';`).join('\n')}
    async function main() {
      const db = await connect('sqlite::memory:');
      const report: Report = await from(csvReader('people.csv')).to(sqlSaver(db, 'people'));
      console.log(JSON.stringify([typeof require, report.inserted, await db.query('SELECT * FROM people')]));
      await db.close();
    }
    void main();`;
  for (const file of ['use.mts', 'use.cts']) writeFileSync(join(project, file), program);
  const options = '--strict --module node16 --target es2022 --lib es2022 --types node --skipLibCheck false'.split(' ');
  await bench.run(project, tool('tsc'), ...options, 'use.mts', 'use.cts');

  expect(JSON.parse(await bench.run(project, process.execPath, 'use.mjs'))).toEqual(['undefined', 2, ROWS]);
  expect(JSON.parse(await bench.run(project, process.execPath, 'use.cjs'))).toEqual(['function', 2, ROWS]);
});

describe(`on Node ${CURRENT_LTS}`, () => {
  let node: string;
  const copy = (...args: string[]) => bench.run(project, node, 'node_modules/rowpipe/dist/bin.js', 'copy', ...args);

  beforeAll(async () => {
    node = join(await bench.install('lts', `node@${CURRENT_LTS}`), 'node_modules/.bin/node');
    expect(await bench.run(project, node, '--version')).toMatch(`v${CURRENT_LTS}.`);
  }, INSTALL_MS);

  test('rows pass through the file formats', async () => {
    const files = ['people.csv', 'lts.json.gz', 'lts.xlsx', 'lts.xml', 'lts.ndjson', 'lts.csv'];
    for (let step = 1; step < files.length; step++) await copy(files[step - 1], files[step]);
    expect(readFileSync(join(project, 'lts.csv'), 'utf8').replaceAll('\r', '')).toBe(PEOPLE);
  });

  test.runIf(process.env.ROWPIPE_TEST_POSTGRES_URL)('rows pass through PostgreSQL', async () => {
    const url = await freshUrl('postgres');
    await copy('people.csv', url);
    expect(JSON.parse(await copy(url, '-', '--table', 'people', '--to', 'json'))).toEqual(ROWS);
  });
});
