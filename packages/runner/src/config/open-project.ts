import { existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { checkArgument, invalidOption, is, RowpipeError } from '@rowpipe/core';
import { registerDisks } from '@rowpipe/files/disks';
import { LoadedProject } from '../project/index.ts';
import { discover } from './discover.ts';
import { type ModuleLoader, moduleLoader } from './module-loader.ts';
import { defineProject, type ProjectConfig } from './project-config.ts';

const CONFIG_FILES = ['ts', 'mts', 'js', 'mjs', 'cjs'].map((extension) => `rowpipe.config.${extension}`);

/** The config file in a folder. */
export function configIn(folder: string): string | undefined {
  return CONFIG_FILES.map((name) => join(folder, name)).find(existsSync);
}

/** The nearest config file in a folder or above it. The search ends at the top of a package or repository. */
export function findConfig(start: string = process.cwd()): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const found = configIn(folder);
    const isTop = dirname(folder) === folder || ['package.json', '.git'].some((name) => existsSync(join(folder, name)));
    if (found || isTop) return found;
  }
}

function configFile(path: string | undefined): string {
  const found = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
  const file = path === undefined ? findConfig() : found?.isDirectory() ? configIn(path) : found && path;
  if (file) return resolve(file);
  const message = path && !found ? 'there is no such file' : 'there is no rowpipe.config.ts, .js or .mjs';
  throw new RowpipeError('NOT_FOUND', message, { source: path, hint: 'To write one, run: rowpipe init SAMPLE' });
}

/**
 * Loads a config (its file, its folder, the object itself, or by default the nearest), discovers its definitions
 * and registers its disks. It does not connect.
 */
export async function openProject(given?: string | ProjectConfig): Promise<LoadedProject> {
  if (given !== undefined) checkArgument('loadProject', 'the config', given, is.either(is.name, is.object));
  const file = typeof given === 'object' ? undefined : configFile(given);
  const root = file ? dirname(file) : process.cwd();
  let loading: Promise<ModuleLoader> | undefined;
  const loader = (): Promise<ModuleLoader> => (loading ??= moduleLoader(file ?? join(root, 'rowpipe.config.js')));
  let config = given as ProjectConfig;
  if (file) {
    const exported = await (await loader())(file);
    config = (exported.default ?? (file.endsWith('.cjs') ? exported : undefined)) as ProjectConfig;
    if (!config) throw invalidOption(file, 'it has no default export', 'Write: export default defineProject({ … }).');
  }
  defineProject(config);
  if (config.disks) registerDisks(config.disks);
  return new LoadedProject(config, await discover(config, root, loader, file !== undefined), root, file);
}
