import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createProgram } from '@rowpipe/cli';
import { expect, test } from 'vitest';
import { DIST } from '../support/cli.ts';
import { MANIFEST, projectFiles, readProjectFile } from './checkout.ts';
import { describeCommands, describeExports } from './describe-surface.ts';

const entries = projectFiles().flatMap((path) => /^src\/(?!bin)(\w+)\.ts$/.exec(path)?.[1] ?? []);
const subpath = (entry: string) => (entry === 'index' ? '' : `/${entry}`);

/** The files, packages and Node modules that a built file loads with itself, as opposed to on first use. */
function eagerLoads(start: string, extension = '.js') {
  const files = new Set([join(DIST, start + extension)]);
  const names = new Set<string>();
  for (const file of files) {
    const imports =
      /^(?:(?:import|export) (?:.* from )?|(?:const|var) .* = (?:globalThis\.)?process\.getBuiltinModule\()"(.+)"\)?;$/gm;
    for (const [, name] of readFileSync(file, 'utf8').matchAll(imports)) {
      if (name.startsWith('.')) files.add(join(dirname(file), name.replace(/\.js$/, extension)));
      else names.add(name);
    }
  }
  return { files: [...files], names: [...names] };
}

const eagerImports = (start: string, extension?: string) => eagerLoads(start, extension).names;

test('package.json exports each entry point, for import and for require', () => {
  const forms = (entry: string) => ({
    import: { types: `./dist/${entry}.d.ts`, default: `./dist/${entry}.js` },
    require: { types: `./dist/${entry}.d.cts`, default: `./dist/${entry}.cjs` },
  });
  expect(MANIFEST.exports).toEqual({
    ...Object.fromEntries(entries.map((entry) => [`.${subpath(entry)}`, forms(entry)])),
    './source-map.schema.json': './source-map.schema.json',
    './package.json': './package.json',
  });
});

test('docs/reference/exports.md lists each export, and nothing else', () => {
  const exported = entries.flatMap((entry) =>
    [...readProjectFile(`src/${entry}.ts`).matchAll(/^export (?:type )?\{([^}]*)\}/gm)].flatMap(
      ([, names]) => names.match(/\b(?!type\b)\w+/g) ?? [],
    ),
  );
  const listed = [...readProjectFile('docs/reference/exports.md').matchAll(/(?<=[|,] )`(\w+)`/g)].map(
    ([, name]) => name,
  );
  expect(exported).toContain('csvReader');
  expect(listed.sort()).toEqual(exported.sort());
});

test('importing rowpipe loads no other package and no heavy Node module', () => {
  const loaded = eagerImports('index');
  expect(loaded).toContain('node:stream');
  expect(loaded.filter((name) => !/^node:(?!https?$|tls|zlib|crypto|child_process|worker)/.test(name))).toEqual([]);
});

test('importing rowpipe loads a few files, without any engine, table saver or workbook parser', () => {
  const { files } = eagerLoads('index');
  const code = files.map((file) => readFileSync(file, 'utf8')).join('');
  const sources = [...code.matchAll(/^\/\/#region packages\/(.+)$/gm)].map(([, path]) => path);
  expect(files.length).toBeLessThan(5);
  expect(sources).toContain('core/src/run/run.ts');
  const later = /\/(\w+-driver|mongo-store|(sql|mongo)-session|table-sink|open-sink|workbook|xml-scanner)\.ts$/;
  expect(sources.filter((path) => later.test(path))).toEqual([]);
});

test("no driver's types appear in the public types", () => {
  const loaded = entries.flatMap((entry) => eagerImports(entry, '.d.ts'));
  expect(loaded).toContain('node:stream');
  expect(loaded.filter((name) => !/^(node:|kysely$|@standard-schema\/spec$)/.test(name))).toEqual([]);
});

test('the public surface is the one in surface.txt (to renew it: npm run surface)', async () => {
  const files = Object.fromEntries(
    entries.sort().map((entry) => [`rowpipe${subpath(entry)}`, join(DIST, `${entry}.d.ts`)]),
  );
  expect(Object.values(files).filter((file) => !existsSync(file))).toEqual([]);
  const commands = describeCommands(await createProgram(MANIFEST.version));
  await expect(`${describeExports(files)}\n\n# Command line\n\n${commands}\n`).toMatchFileSnapshot('surface.txt');
});
