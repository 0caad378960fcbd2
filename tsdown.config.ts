import { existsSync } from 'node:fs';
import { defineConfig, type Rolldown, type UserConfig } from 'tsdown';

const entries = (...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, `src/${name}.ts`]).filter(([, file]) => existsSync(file)));

const library = entries('index', 'sync', 'testing');

const sources = (...paths: string[]): RegExp =>
  new RegExp(`packages/(${paths.join('|')})\\.ts$`.replaceAll('/', '[\\\\/]'));

/**
 * Node pays for each file that it finds, reads and links, so what nearly every start loads is gathered in two.
 * Each takes along what its sources import. The bin and the library share them, and so are one copy of rowpipe.
 */
const START_UP = [
  {
    name: 'base',
    test: sources('core/src/index', 'jobs/src/copy/index', 'readers/src/csv/index', 'savers/src/ndjson/index'),
  },
  { name: 'cli', test: sources('cli/src/index', 'cli/src/commands/copy') },
];

const BUILTIN_IMPORT = /^import (\{[^}]*\}) from ("node:[\w/]+");$/gm;

/** An `import` of one of Node's modules reads all of its exports, and so loads the parts that Node keeps lazy. */
const lazyBuiltins: Rolldown.Plugin = {
  name: 'lazy-builtins',
  renderChunk(code, { fileName }) {
    if (!fileName.endsWith('.js')) return null;
    return code.replace(BUILTIN_IMPORT, (_, names: string, id: string) => {
      return `const ${names.replaceAll(' as ', ': ')} = process.getBuiltinModule(${id});`;
    });
  },
};

// `tsdown --out-dir FOLDER --no-dts` builds elsewhere, without types.
const shared: UserConfig = {
  platform: 'node',
  target: 'node20.19',
  fixedExtension: false,
  dts: true,
  // The private packages come in through the paths in tsconfig.json; nothing may come in from node_modules.
  deps: { onlyBundle: [] },
  report: false,
  logLevel: 'warn',
  checks: { pluginTimings: false, legacyCjs: false, ineffectiveDynamicImport: false },
};

export default defineConfig([
  {
    ...shared,
    name: 'esm',
    format: 'esm',
    entry: { ...library, ...entries('bin') },
    plugins: [lazyBuiltins],
    outputOptions: { codeSplitting: { groups: START_UP } },
  },
  { ...shared, name: 'cjs', format: 'cjs', entry: library },
]);
