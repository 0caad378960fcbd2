import { existsSync } from 'node:fs';
import { defineConfig, type UserConfig } from 'tsdown';
import { pageBundle } from './scripts/page-bundle.ts';

const entries = (...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, `src/${name}.ts`]).filter(([, file]) => existsSync(file)));

const library = entries('index', 'web', 'sync', 'testing');

/** Matches the source files under these paths in packages/. */
const under = (paths: string) => (id: string) =>
  new RegExp(`/packages/(${paths})/(?!.*\\.d\\.c?ts$)`).test(id.replaceAll('\\', '/'));

// Node takes as long to load one more file as to compile 15 KB more code, and the bundler alone would make over 200.
// So what every program loads is one file, and so is each large part that loads on first use. Earlier groups win.
const groups = [
  {
    name: 'rowpipe',
    tags: ['$initial' as const],
    test: under('core|text|files|databases|readers|transforms|savers|jobs|runner'),
  },
  { name: 'tables', test: under('databases/src/(coercion|formats|sql)|savers/src/(sql|table)') },
  { name: 'relations', test: under('transforms/src/relations') },
  ...['postgres', 'mysql', 'sqlite', 'mongodb'].map((name) => ({ name, test: under(`databases/src/${name}`) })),
  { name: 'flags', test: under('cli/src/(flags|output)') },
];

// `tsdown --out-dir FOLDER --no-dts` builds elsewhere, without types.
const shared: UserConfig = {
  platform: 'node',
  target: 'node20.19',
  fixedExtension: false,
  dts: true,
  plugins: [pageBundle()],
  // The private packages come in through the paths in tsconfig.json; nothing may come in from node_modules.
  deps: { onlyBundle: [] },
  // No module is imported for its effects alone. So an index file does not pull in all that it lists, and what is
  // behind an `import()` loads on first use.
  treeshake: { moduleSideEffects: false },
  outputOptions: { codeSplitting: { groups } },
  report: false,
  logLevel: 'warn',
  checks: { pluginTimings: false, legacyCjs: false, ineffectiveDynamicImport: false },
};

export default defineConfig([
  { ...shared, name: 'esm', format: 'esm', entry: { ...library, ...entries('bin') } },
  { ...shared, name: 'cjs', format: 'cjs', entry: library },
]);
