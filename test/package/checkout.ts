import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const readProjectFile = (path: string) => readFileSync(join(ROOT, path), 'utf8');

export const MANIFEST = JSON.parse(readProjectFile('package.json'));

/** The work tree's files that git does not ignore, committed or not. */
export function projectFiles() {
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const paths = execFileSync('git', args, { cwd: ROOT, encoding: 'utf8' }).split('\0');
  return paths.filter((path) => path && existsSync(join(ROOT, path)));
}

/** The project's compiler options, for a program that writes nothing. */
export function compilerOptions(): ts.CompilerOptions {
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ROOT);
  return { ...options, incremental: false, tsBuildInfoFile: undefined, typeRoots: [join(ROOT, 'node_modules/@types')] };
}
