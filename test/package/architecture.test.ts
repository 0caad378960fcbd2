import { posix } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { MANIFEST, projectFiles, readProjectFile } from './checkout.ts';

const FOUNDATIONS = ['core', 'text', 'files', 'databases'];
const ADAPTERS = [...FOUNDATIONS, 'readers', 'transforms', 'savers'];
const MAY_IMPORT: Record<string, string[]> = {
  core: [],
  testing: ['core'],
  text: ['core'],
  files: ['core'],
  databases: ['core', 'text'],
  readers: FOUNDATIONS,
  transforms: FOUNDATIONS,
  savers: FOUNDATIONS,
  jobs: ADAPTERS,
  runner: [...ADAPTERS, 'jobs'],
  sync: ADAPTERS,
  web: [...ADAPTERS, 'jobs', 'runner'],
  cli: [...ADAPTERS, 'jobs', 'runner', 'sync', 'web'],
};
const INSTALLED = Object.keys({
  ...MANIFEST.dependencies,
  ...MANIFEST.optionalDependencies,
  ...MANIFEST.peerDependencies,
});
const TYPES_ONLY = /^import type [^;]+ from '([\w-]+)';/gm;
const ENGINE = /^(sqlite|postgres(ql)?|mysql|mariadb|mongo(db)?)$/;

/** Static, dynamic and type-only imports, and re-exports. */
const importsOf = (text: string) => ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);

function resolveImport(path: string, name: string) {
  if (name.startsWith('.')) return posix.join(path, '..', name);
  const [scope, owner, ...folders] = name.split('/');
  return scope === '@rowpipe' ? posix.join('packages', owner, 'src', ...folders, 'index.ts') : name;
}

/** Each circle is shown as the chain of files that leads back to its first. */
function importCircles(files: Record<string, string>) {
  const circles: string[] = [];
  const done = new Set<string>();
  const visit = (path: string, chain: string[]) => {
    if (done.has(path) || !(path in files)) return;
    if (chain.includes(path)) return void circles.push([...chain.slice(chain.indexOf(path)), path].join(' > '));
    for (const name of new Set(importsOf(files[path]))) visit(resolveImport(path, name), [...chain, path]);
    done.add(path);
  };
  for (const path of Object.keys(files)) visit(path, []);
  return circles;
}

function forbiddenImports(path: string, text: string) {
  const owner = path.split('/')[1];
  const allowed = (name: string) => {
    if (name.startsWith('node:')) return true;
    if (name.startsWith('.')) return posix.join(path, '..', name).startsWith(`packages/${owner}/`);
    const [first, second] = name.split('/');
    if (first === '@rowpipe') return second === owner || MAY_IMPORT[owner].includes(second);
    return owner !== 'core' && INSTALLED.includes(first.startsWith('@') ? `${first}/${second}` : first);
  };
  const hasTypes = (name: string) => owner !== 'core' && `@types/${name}` in MANIFEST.devDependencies;
  const code = text.replace(TYPES_ONLY, (line, name) => (hasTypes(name) ? '' : line));
  return importsOf(code)
    .filter((name) => !allowed(name))
    .map((name) => `${path} imports ${name}`);
}

/** An engine's own folder may know its name, and so may `connect`, which picks the engine. */
function engineComparisons(path: string, text: string) {
  const folders = path.split('/').slice(0, -1);
  if (folders.some((folder) => ENGINE.test(folder) || folder === 'connect')) return [];
  if (!/engine|sqlite|postgres|mysql|mariadb|mongo/.test(text)) return [];
  const found: string[] = [];
  const names = (node: ts.Node): boolean =>
    ts.isArrayLiteralExpression(node) ? node.elements.some(names) : ts.isStringLiteral(node) && ENGINE.test(node.text);
  const compares = (node: ts.Node) => {
    if (ts.isCaseClause(node)) return names(node.expression);
    if (ts.isElementAccessExpression(node)) return /\bengine$/.test(node.argumentExpression.getText());
    if (ts.isBinaryExpression(node)) {
      return /^[!=]==?$/.test(node.operatorToken.getText()) && [node.left, node.right].some(names);
    }
    if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false;
    const { name, expression } = node.expression;
    return /^(includes|startsWith)$/.test(name.text) && [expression, ...node.arguments].some(names);
  };
  const visit = (node: ts.Node) => {
    if (compares(node)) found.push(`${path}: ${node.getText().split('\n')[0]}`);
    node.forEachChild(visit);
  };
  visit(ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true));
  return found;
}

const FACTORIES = /^packages\/(databases\/|(readers|savers)\/src\/(database|mongo|sql)\/)/;
const KIND_OF_DATABASE = [
  /[!=]== '(tables|documents)'|case '(tables|documents)'/,
  /^import \{[^}]*\bmongo(Reader|Saver)\b|import\('@rowpipe\/(readers|savers)\/mongo'/m,
  /'@rowpipe\/databases\/mongodb'/,
];

/** Only the databases, their readers and savers, and the two factories that pick those, tell SQL from MongoDB. */
function kindComparisons(path: string, text: string) {
  if (FACTORIES.test(path)) return [];
  return KIND_OF_DATABASE.flatMap((pattern) => text.match(pattern)?.slice(0, 1) ?? []).map(
    (code) => `${path}: ${code}`,
  );
}

const sources = projectFiles().filter((path) => /^packages\/.+(?<!\.test|\.test-d)\.ts$/.test(path));
const inSources = (check: typeof forbiddenImports) => sources.flatMap((path) => check(path, readProjectFile(path)));

describe('the import table', () => {
  test('holds for every source file', () => {
    expect(sources).toContain('packages/core/src/index.ts');
    expect(inSources(forbiddenImports)).toEqual([]);
  });

  test.each([
    ['core', "import pg from 'pg';"],
    ['core', "import type { Disk } from '@rowpipe/files/disks';"],
    ['readers', "await import('@rowpipe/savers/csv');"],
    ['readers', "export * from '../../savers/src/csv/index.ts';"],
    ['sync', "import { from } from 'rowpipe';"],
    ['jobs', "import 'vitest';"],
    ['jobs', "await import('@rowpipe/runner/run');"],
  ])('refuses in %s: %s', (owner, text) => {
    expect(forbiddenImports(`packages/${owner}/src/file.ts`, text)).toHaveLength(1);
  });
});

describe('an import circle', () => {
  test('is nowhere among the source files', () => {
    expect(importCircles(Object.fromEntries(sources.map((path) => [path, readProjectFile(path)])))).toEqual([]);
  });

  test.each([
    "import { a } from './index.ts';",
    "import type { A } from './index.ts';",
    "export type { A } from '@rowpipe/jobs/copy';",
    "const { a } = await import('@rowpipe/jobs/copy');",
    "let a: import('../copy/index.ts').A;",
  ])('is found when it closes with: %s', (text) => {
    const [index, a, b] = ['index', 'a', 'b'].map((name) => `packages/jobs/src/copy/${name}.ts`);
    const open = { [index]: "export * from './a.ts'; export * from './b.ts';", [a]: "import './b.ts';", [b]: '' };
    expect(importCircles(open)).toEqual([]);
    expect(importCircles({ ...open, [b]: text })).toEqual([[index, a, b, index].join(' > ')]);
  });
});

describe('asking which engine it is', () => {
  test("happens nowhere outside an engine's folder", () => {
    expect(inSources(engineComparisons)).toEqual([]);
  });

  test.each([
    "db.engine !== 'mysql'",
    "switch (name) { case 'sqlite': }",
    "['postgres', 'mysql'].includes(name)",
    'LIMITS[db.engine]',
  ])('is found in: %s', (text) => {
    expect(engineComparisons('packages/savers/src/sql/file.ts', text)).toHaveLength(1);
    expect(engineComparisons('packages/databases/src/mysql/file.ts', text)).toEqual([]);
  });
});

describe('asking whether a database has tables or documents', () => {
  test('happens nowhere but in the factories of readers and savers', () => {
    expect(inSources(kindComparisons)).toEqual([]);
  });

  test.each([
    "store.model === 'documents'",
    "switch (model) { case 'tables': }",
    "import { mongoSaver } from '@rowpipe/savers/mongo';",
    "await import('@rowpipe/databases/mongodb');",
  ])('is found in: %s', (text) => {
    expect(kindComparisons('packages/jobs/src/copy/file.ts', text)).toHaveLength(1);
    expect(kindComparisons('packages/savers/src/database/table-saver.ts', text)).toEqual([]);
  });
});
