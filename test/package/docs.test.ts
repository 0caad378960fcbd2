import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { compilerOptions, projectFiles, ROOT, readProjectFile } from './checkout.ts';

/** Each block as a module, padded so that its lines keep their numbers on the page. */
function modulesOf(page: string, text: string): [string, string][] {
  return [...text.matchAll(/^( *)(`{3,})(?:ts|typescript)\b.*\n([\s\S]*?)^\1\2/gm)].map((match) => {
    const linesAbove = text.slice(0, match.index).split('\n').length;
    return [join(ROOT, `${page}.${linesAbove}.ts`).replaceAll('\\', '/'), '\n'.repeat(linesAbove) + match[3]];
  });
}

function errorsOf(modules: ReadonlyMap<string, string>) {
  const options = {
    ...compilerOptions(),
    moduleDetection: ts.ModuleDetectionKind.Force,
    noUnusedLocals: false,
    noUnusedParameters: false,
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => modules.get(path) ?? ts.sys.readFile(path);
  const program = ts.createProgram([...modules.keys()], options, host);
  return [...modules.keys()].flatMap((path) => {
    const file = program.getSourceFile(path) as ts.SourceFile;
    const page = path.slice(ROOT.length).replace(/\.\d+\.ts$/, '');
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map((error) => {
      const { line } = file.getLineAndCharacterOfPosition(error.start ?? 0);
      return `${page}:${line + 1}: ${ts.flattenDiagnosticMessageText(error.messageText, '\n')}`;
    });
  });
}

test('every TypeScript block of the README and the docs compiles, and a wrong one would not', () => {
  const pages = projectFiles().filter((path) => /^(README|docs\/.+)\.md$/.test(path));
  const modules = pages.flatMap((page) => modulesOf(page, readProjectFile(page)));
  const wrong = modulesOf('wrong.md', "# Title\n\n```ts\nimport { from } from 'rowpipe';\nfrom([]).sideways();\n```\n");

  expect(modules.length).toBeGreaterThan(0);
  expect(errorsOf(new Map([...wrong, ...modules]))).toEqual([expect.stringMatching(/^wrong\.md:5: .*'sideways'/)]);
}, 180_000);
