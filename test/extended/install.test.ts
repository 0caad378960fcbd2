import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { CURRENT_LTS, cachedPackages, nodeProgram } from '../package/cached-packages.ts';
import { MANIFEST, ROOT } from '../package/checkout.ts';
import { Workbench } from '../package/workbench.ts';
import { freshUrl } from '../support/databases.ts';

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
  test('has every file that its README and manual link to', () => {
    const home = join(project, 'node_modules/rowpipe');
    const manual = readdirSync(join(home, 'docs'), { recursive: true }).map((name) => join('docs', name));
    const links = ['README.md', ...manual.filter((name) => name.endsWith('.md'))].flatMap((page) =>
      [...readFileSync(join(home, page), 'utf8').matchAll(/\]\((?!\w+:)([\w./-]+)[#)]/g)].map(([, to]) =>
        join(dirname(page), to),
      ),
    );
    expect(links).toContain('docs/reference/installing.md');
    expect(links.filter((path) => !existsSync(join(home, path)))).toEqual([]);
  });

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
    node = nodeProgram(CURRENT_LTS);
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

const TWO_LINES = `import { copy } from 'rowpipe';
copy('people.csv', 'sqlite::memory:').then((report) => console.log(report.inserted));`;

const INSTALLERS = {
  'npm, without scripts': () => bench.install('no-scripts', '--ignore-scripts', tarball),
  async pnpm() {
    const folder = bench.emptyProject('pnpm');
    const store = join(ROOT, '.cache/pnpm-store');
    await bench.run(folder, 'npx', '--yes', MANIFEST.packageManager, 'add', '--store-dir', store, tarball);
    return folder;
  },
};

describe.each(Object.keys(INSTALLERS))(
  'installed with %s, which builds no SQLite driver',
  { timeout: INSTALL_MS },
  (name) => {
    let folder: string;
    const rowpipe = (major: number, ...args: string[]) =>
      bench.run(folder, nodeProgram(major), 'node_modules/rowpipe/dist/bin.js', ...args);

    beforeAll(async () => {
      folder = await INSTALLERS[name]();
      writeFileSync(join(folder, 'people.csv'), PEOPLE);
    }, INSTALL_MS);

    test(`Node ${CURRENT_LTS} uses its own SQLite`, async () => {
      await rowpipe(CURRENT_LTS, 'copy', 'people.csv', 'people.db');
      expect(
        JSON.parse(await rowpipe(CURRENT_LTS, 'copy', 'people.db', '-', '--table', 'people', '--to', 'json')),
      ).toEqual(ROWS);
    });

    test('Node 20 says what to run', async () => {
      await expect(rowpipe(20, 'copy', 'people.csv', 'old.db')).rejects.toThrow(
        /npm rebuild better-sqlite3.*pnpm approve-builds/,
      );
    });

    test.runIf(process.env.ROWPIPE_TEST_POSTGRES_URL)(
      'Node 20 imports into PostgreSQL without the default history',
      async () => {
        const database = await freshUrl('postgres');
        await rowpipe(20, 'copy', 'people.csv', database);
        const configure = (more: string) =>
          writeFileSync(
            join(folder, 'rowpipe.config.mjs'),
            `import { importer } from 'rowpipe';
        export default { ${more} database: '${database}', importers: { people: importer('people').fromSource('people.csv') } };`,
          );
        configure('');
        const report = JSON.parse(await rowpipe(20, 'import', '--json'));
        expect(report.inserted).toBe(2);
        expect(report.notices).toContainEqual(expect.objectContaining({ code: 'HISTORY_UNAVAILABLE' }));
        configure('history: true,');
        await expect(rowpipe(20, 'import')).rejects.toThrow('npm rebuild better-sqlite3');
      },
    );
  },
);

describe('a program of two lines', { timeout: INSTALL_MS }, () => {
  const BANNER =
    "--banner:js=import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";
  beforeAll(() => writeFileSync(join(project, 'two-lines.mjs'), TWO_LINES));

  test.each([
    ['bundle.cjs', []],
    ['bundle.mjs', ['--format=esm', BANNER]],
  ])('is bundled by esbuild as %s, which runs alone and beside the packages', async (name, flags) => {
    const esbuild = join(cachedPackages('esbuild@0.28.2'), '.bin/esbuild');
    const alone = bench.emptyProject(name);
    writeFileSync(join(alone, 'people.csv'), PEOPLE);
    for (const [folder, node] of [
      [alone, nodeProgram(CURRENT_LTS)],
      [project, process.execPath],
    ]) {
      await bench.run(
        project,
        esbuild,
        'two-lines.mjs',
        '--bundle',
        '--platform=node',
        `--outfile=${join(folder, name)}`,
        ...flags,
      );
      expect(await bench.run(folder, node, name)).toBe('2\n');
    }
  });

  test('runs under Bun', async () => {
    expect(await bench.run(project, join(cachedPackages('bun@1.5.0'), '.bin/bun'), 'two-lines.mjs')).toBe('2\n');
  });

  test('runs in a route of Next.js', async () => {
    const app = await bench.install('next', tarball, 'next@16.5.2', 'react@19', 'react-dom@19');
    writeFileSync(join(app, 'people.csv'), PEOPLE);
    mkdirSync(join(app, 'app/people'), { recursive: true });
    // Next.js runs a static route while it builds, and keeps the response.
    writeFileSync(
      join(app, 'app/people/route.js'),
      `import { copy } from 'rowpipe';
      export const dynamic = 'force-static';
      export const GET = async () => Response.json(await copy('people.csv', 'sqlite::memory:'));`,
    );
    await bench.run(app, 'node_modules/.bin/next', 'build');
    expect(JSON.parse(readFileSync(join(app, '.next/server/app/people.body'), 'utf8'))).toMatchObject({ inserted: 2 });
  });
});
