import { existsSync } from 'node:fs';
import { defineConfig, type UserConfig } from 'tsdown';
import { pageBundle } from './scripts/page-bundle.ts';

const entries = (...names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [name, `src/${name}.ts`]).filter(([, file]) => existsSync(file)));

const library = entries('index', 'web', 'sync', 'testing');

// `tsdown --out-dir FOLDER --no-dts` builds elsewhere, without types.
const shared: UserConfig = {
  platform: 'node',
  target: 'node20.19',
  fixedExtension: false,
  dts: true,
  plugins: [pageBundle()],
  // The private packages come in through the paths in tsconfig.json; nothing may come in from node_modules.
  deps: { onlyBundle: [] },
  report: false,
  logLevel: 'warn',
  checks: { pluginTimings: false, legacyCjs: false, ineffectiveDynamicImport: false },
};

export default defineConfig([
  { ...shared, name: 'esm', format: 'esm', entry: { ...library, ...entries('bin') } },
  { ...shared, name: 'cjs', format: 'cjs', entry: library },
]);
