import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createProgram } from '@rowpipe/cli';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { userFolder } from '../examples/user-folder.ts';
import { MANIFEST, ROOT } from '../package/checkout.ts';
import { describeCommands } from '../package/describe-surface.ts';

const FIXTURES = join(ROOT, 'test/release/fixtures');
const EXAMPLES = [...readdirSync(join(FIXTURES, 'examples')).filter((name) => name.endsWith('.mjs')), 'demo/run.mjs'];
const [DECLARATIONS, COMMANDS] = readFileSync(join(FIXTURES, 'surface.txt'), 'utf8').split('\n# Command line\n');

/** The examples are JavaScript without casts, so the compiler finds these with the release's own types too. */
const ERRORS_AT_RELEASE = [
  'beside-an-orm.mjs:46 TS2769',
  'beside-an-orm.mjs:47 TS2339',
  'http-download.mjs:36 TS2339',
  'http-upload.mjs:38 TS2339',
  'demo/shop/rowpipe.config.mjs:48 TS2362',
];

function examplesFolder() {
  const cwd = userFolder('better-sqlite3', 'drizzle-orm');
  cpSync(join(FIXTURES, 'examples'), cwd, { recursive: true });
  return cwd;
}

const compile = (files: string[]) =>
  ts.createProgram(files, {
    ...{ module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, allowJs: true, checkJs: true },
    ...{ noEmit: true, skipLibCheck: true, types: ['node'], typeRoots: [join(ROOT, 'node_modules/@types')] },
  });

test.each(EXAMPLES)("the last release's %s passes its own assertions on the built package", async (name) => {
  const { stdout } = await promisify(execFile)(process.execPath, [name], { cwd: examplesFolder(), timeout: 50_000 });
  expect(stdout).not.toBe('');
});

test("the last release's examples have no new error against the built package's types", { timeout: 180_000 }, () => {
  const cwd = examplesFolder();
  writeFileSync(join(cwd, 'wrong.mjs'), "import { from } from 'rowpipe';\nfrom([]).sideways();\n");
  const names = [...EXAMPLES, 'demo/shop/rowpipe.config.mjs', 'wrong.mjs'];
  const program = compile(names.map((name) => join(cwd, name)));
  const errors = names.flatMap((name) => {
    const file = program.getSourceFile(join(cwd, name)) as ts.SourceFile;
    const lineOf = (start = 0) => file.getLineAndCharacterOfPosition(start).line + 1;
    return program.getSemanticDiagnostics(file).map(({ start, code }) => `${name}:${lineOf(start)} TS${code}`);
  });
  expect(errors).toEqual([...ERRORS_AT_RELEASE, 'wrong.mjs:2 TS2339']);
});

/** Each export, as `NAME`, each of its members, as `NAME.member`, and each choice of a union of texts. */
function namesIn(checker: ts.TypeChecker, file: ts.SourceFile) {
  return checker.getExportsOfModule(checker.getSymbolAtLocation(file) as ts.Symbol).flatMap((exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const isValue = symbol.flags & ts.SymbolFlags.Value;
    const types = [checker.getDeclaredTypeOfSymbol(symbol), ...(isValue ? [checker.getTypeOfSymbol(symbol)] : [])];
    const members = types
      .flatMap((type) => (type.isUnion() ? type.types : [type]))
      .flatMap((type) => (type.isStringLiteral() ? [type.value] : publicMembers(type)));
    return [
      exported.name,
      ...(isValue ? [`${exported.name} as a value`] : []),
      ...members.map((member) => `${exported.name}.${member}`),
    ];
  });
}

function publicMembers(type: ts.Type) {
  const isHidden = (node: ts.Declaration) =>
    ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  const members = type.getProperties().filter(({ declarations }) => !declarations?.some(isHidden));
  return members.map(({ name }) => name).filter((name) => !/^(#|__[#@])/.test(name));
}

test("each of the last release's exports is still there, with each of its members", { timeout: 180_000 }, () => {
  const cwd = userFolder();
  const sections = DECLARATIONS.split(/^# /m).slice(1);
  const blocks = new Set(sections.flatMap((section) => section.split('\n\n').slice(1)));
  const declarations = [...blocks].map((block) => block.replace(/^export \w+\n/, '')).join('\n');
  const entries = sections.slice(0, -1).map((section, at) => {
    const entry = section.slice(0, section.indexOf('\n'));
    const [released, built] = [join(cwd, `released-${at}.d.mts`), join(cwd, `built-${at}.d.mts`)];
    writeFileSync(released, `${declarations}\nexport { ${section.match(/(?<=^export )\w+$/gm)} };`);
    writeFileSync(built, `export * from '${entry}';`);
    return [released, built];
  });
  const program = compile(entries.flat());
  const [released, built] = [0, 1].map((side) =>
    entries.flatMap((files, at) =>
      namesIn(program.getTypeChecker(), program.getSourceFile(files[side]) as ts.SourceFile).map(
        (name) => `${at} ${name}`,
      ),
    ),
  );
  expect(released).toEqual(expect.arrayContaining(['0 csvReader as a value', '0 Report.inserted', '0 convert.trim']));
  expect(released.filter((name) => !built.includes(name))).toEqual([]);
});

/** Each command, each of its flags, and each of a flag's choices. */
function flagsIn(text: string) {
  return text
    .trim()
    .split('\n\n')
    .flatMap((block) => {
      const [usage, ...flags] = block.split('\n');
      const command = usage.replace(/ [<[].*/, '');
      const words = flags.flatMap((line) => {
        const [names, choices] = line.trim().split(': ');
        const all = names.match(/(?<=^| )-[\w-]+/g) ?? [];
        return [...all, ...(choices?.split(' | ') ?? []).map((choice) => `${all.at(-1)} ${choice}`)];
      });
      return [command, ...words.map((word) => `${command} ${word}`)];
    });
}

test("each of the last release's commands and flags is still there", async () => {
  const today = flagsIn(describeCommands(await createProgram(MANIFEST.version)));
  expect(flagsIn(COMMANDS)).toContain('rowpipe worker --stall-ms');
  expect(flagsIn(COMMANDS).filter((flag) => !today.includes(flag))).toEqual([]);
});
