import { symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { ROOT, readProjectFile } from '../package/checkout.ts';
import { Workbench } from '../package/workbench.ts';
import { DIST } from '../support/cli.ts';
import { freshUrl, openDatabase, SQL_ENGINES } from '../support/databases.ts';

const PACKAGES = ['knex@3', 'typeorm@1', 'drizzle-orm@0.45', 'prisma@7', '@prisma/client@7', '@prisma/adapter-pg@7'];
const SCHEMA = `generator client {
  provider = "prisma-client-js"
}
datasource db {
  provider = "postgresql"
}
model notes {
  id   Int     @id @default(autoincrement())
  body String?
}`;
const ID = { postgres: 'serial primary key', mysql: 'int auto_increment primary key', sqlite: 'integer primary key' };

const bench = new Workbench();
const project = join(bench.folder, 'orms');

beforeAll(async () => {
  // Without scripts, Prisma downloads no schema engine. Generating a client does not run it, so any file may stand in.
  await bench.install('orms', '--ignore-scripts', '--legacy-peer-deps', '--prefer-offline', ...PACKAGES);
  vi.stubEnv('PRISMA_SCHEMA_ENGINE_BINARY', process.execPath);
  vi.stubEnv('CHECKPOINT_DISABLE', '1');
  writeFileSync(join(project, 'schema.prisma'), SCHEMA);
  await bench.run(project, 'node_modules/.bin/prisma', 'generate');
  const link = (name: string, to: string) => symlinkSync(to, join(project, 'node_modules', name), 'junction');
  link('rowpipe', dirname(DIST));
  for (const name of ['kysely', 'better-sqlite3']) link(name, join(ROOT, 'node_modules', name));
}, 600_000);

afterAll(() => {
  vi.unstubAllEnvs();
  bench.remove();
});

/** The code under a heading of the manual's page. */
function recipe(orm: string) {
  return new RegExp(`^### ${orm}\\n[^]*?^\`\`\`js\\n([^]*?)^\`\`\``, 'm').exec(
    readProjectFile('docs/reference/orms.md'),
  )[1];
}

/** Runs a program on a database with an empty table `notes`, and gives its output and what the table then holds. */
async function run(code: string, engine = 'postgres') {
  const url = await freshUrl(engine);
  const db = await openDatabase(url);
  await db.query(`create table notes (id ${ID[engine]}, body text)`);
  vi.stubEnv('DATABASE_URL', url);
  writeFileSync(join(project, 'program.mjs'), code);
  const output = await bench.run(project, process.execPath, 'program.mjs').catch((error) => error.message);
  return { output, notes: (await db.query('select body from notes order by id')).map(({ body }) => body) };
}

/** The same recipe with an error after the import, upon which the ORM rolls back. */
const failingAfterImport = (code: string) =>
  code.replace(/await (importer\('notes'\).*);/, 'throw new Error("rolled back after " + (await $1).inserted);');

const FILE = "process.env.DATABASE_URL.slice('sqlite:'.length)";
const SETTINGS = /\{ (?:client: 'pg'|type: 'postgres').*? \}/;
const CASES = [
  ...['Knex', 'TypeORM', 'Drizzle', 'Kysely', 'Prisma'].map((orm) => [orm, 'postgres', '$&']),
  ['Knex', 'mysql', "{ client: 'mysql2', connection: process.env.DATABASE_URL }"],
  ['Knex', 'sqlite', `{ client: 'better-sqlite3', connection: { filename: ${FILE} }, useNullAsDefault: true }`],
  ['TypeORM', 'mysql', "{ type: 'mysql', url: process.env.DATABASE_URL }"],
  ['TypeORM', 'sqlite', `{ type: 'better-sqlite3', database: ${FILE} }`],
].filter(([, engine]) => SQL_ENGINES.includes(engine));

test.each(CASES)("an import commits and rolls back with %s's transaction on %s", async (orm, engine, settings) => {
  const code = recipe(orm).replace(SETTINGS, settings);
  expect(await run(code, engine)).toEqual({ output: '', notes: ['from the ORM', 'imported'] });
  expect(await run(failingAfterImport(code), engine)).toEqual({
    output: expect.stringMatching(/Error: rolled back after 1/),
    notes: [],
  });
});

test("Drizzle's queries on better-sqlite3 are part of rowpipe's transaction", async () => {
  const code = `import { drizzle } from 'drizzle-orm/better-sqlite3';
    import { connect, importer } from 'rowpipe';
    const orm = drizzle(${FILE});
    const db = await connect(orm);
    for (const body of ['kept', 'undone'])
      await db.transaction(async (inner) => {
        orm.run("insert into notes (body) values ('from the ORM')");
        await importer('notes').run(inner, { source: [{ body }] });
        if (body === 'undone') throw new Error();
      }).catch(() => {});`;
  expect(await run(code, 'sqlite')).toEqual({ output: '', notes: ['from the ORM', 'kept'] });
});

describe('connect', () => {
  const IMPORTS = `import { PrismaPg } from '@prisma/adapter-pg';
    import { PrismaClient } from '@prisma/client';
    import { drizzle } from 'drizzle-orm/node-postgres';
    import knex from 'knex';
    import { Kysely, PostgresDialect } from 'kysely';
    import pg from 'pg';
    import { connect, importer } from 'rowpipe';
    import { DataSource } from 'typeorm';
    const url = process.env.DATABASE_URL;
    const pool = new pg.Pool({ connectionString: url });
    const prisma = new PrismaClient({ adapter: new PrismaPg(pool) });
    const kysely = new Kysely({ dialect: new PostgresDialect({ pool }) });
    const builder = knex({ client: 'pg', connection: url });
    const source = await new DataSource({ type: 'postgres', url }).initialize();`;
  const REFUSED = [
    'await connect(prisma)',
    'await prisma.$transaction((tx) => connect(tx))',
    'await connect(kysely)',
    'await kysely.transaction().execute((trx) => connect(trx))',
    'await drizzle(pool).transaction((tx) => connect(tx))',
    'await connect(builder)',
    'await connect(source)',
  ];
  const TAKEN = [
    'await builder.transaction((trx) => connect(trx))',
    'await source.transaction((manager) => connect(manager))',
  ];

  test('refuses an object without a connection, and a transaction that has ended', async () => {
    const late = TAKEN.map((line) => `await importer('notes').run(${line}, { source: [{ body: 'late' }] })`);
    const tries = [...REFUSED, ...late].map((line) => `try { ${line} } catch (error) { console.log(error.message) }`);
    const { output, notes } = await run([IMPORTS, ...tries, 'process.exit()'].join('\n'));
    expect(output.trim().split('\n')).toEqual([
      ...REFUSED.map(() => expect.stringMatching(/does not give out its connection\. \w+/)),
      ...late.map(() => expect.stringMatching(/the transaction has ended/)),
    ]);
    expect(notes).toEqual([]);
  });

  test('has a type that refuses the same, and says what it takes', { timeout: 300_000 }, async () => {
    const taken = [...TAKEN, 'await connect(drizzle(pool))', 'await connect(source.createQueryRunner())'];
    const { default: ts } = await import('typescript');
    const path = join(project, 'program.mts');
    const text = [IMPORTS, ...taken, ...REFUSED].join('\n');
    writeFileSync(path, text);
    const options = {
      strict: true,
      skipLibCheck: true,
      module: ts.ModuleKind.NodeNext,
      typeRoots: [join(ROOT, 'node_modules/@types')],
    };
    const paths = {
      rowpipe: [join(ROOT, 'src/index.ts')],
      '@rowpipe/core': [join(ROOT, 'packages/core/src/index.ts')],
      '@rowpipe/databases/*': [join(ROOT, 'packages/databases/src/*/index.ts')],
    };
    const program = ts.createProgram([path], { ...options, paths, allowImportingTsExtensions: true, noEmit: true });
    const file = program.getSourceFile(path);
    const errors = program
      .getSemanticDiagnostics(file)
      .map(({ start, messageText }) => [
        text.split('\n')[file.getLineAndCharacterOfPosition(start).line],
        ts.flattenDiagnosticMessageText(messageText, '\n'),
      ]);
    expect(errors).toEqual(REFUSED.map((line) => [line, expect.stringContaining('connect takes a URL')]));
  });
});
