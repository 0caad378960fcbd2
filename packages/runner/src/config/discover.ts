import { readdirSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { invalidOption, listOf } from '@rowpipe/core';
import { type ExporterDefinition, exporterDefinitionOf } from '@rowpipe/jobs/exporter';
import { type ImporterDefinition, importerDefinitionOf } from '@rowpipe/jobs/importer';
import type { Definitions } from '../project/index.ts';
import type { ModuleLoader } from './module-loader.ts';
import type { ProjectConfig } from './project-config.ts';

const USUAL_PATTERNS = ['importers/*', 'exporters/*'];
const MODULE = /(?<!\.(d|test|spec))\.[cm]?[jt]s$/;

function* filesUnder(root: string, folder: string, depth: number): Generator<string> {
  let entries: { name: string; isDirectory(): boolean }[];
  try {
    entries = readdirSync(join(root, folder), { withFileTypes: true });
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(Object(error).code)) return;
    throw error;
  }
  for (const entry of entries) {
    const path = posix.join(folder, entry.name);
    if (!entry.isDirectory()) yield path;
    else if (depth > 1 && !/^(\.|node_modules$)/.test(entry.name)) yield* filesUnder(root, path, depth - 1);
  }
}

async function modulesMatching(root: string, patterns: readonly string[]): Promise<string[]> {
  if (patterns.length === 0) return [];
  const { default: picomatch } = await import('picomatch');
  const files = patterns.flatMap((written) => {
    const pattern = posix.normalize(written);
    const { base, glob } = picomatch.scan(pattern);
    if (glob === '') return pattern;
    const depth = glob.includes('**') ? Number.POSITIVE_INFINITY : glob.split('/').length;
    const matches = picomatch(pattern);
    return [...filesUnder(root, base, depth)].filter((file) => MODULE.test(file) && matches(file));
  });
  return [...new Set(files)].sort();
}

/** The definitions that a config lists, and then those that its patterns find. A default export has its file's name. */
export async function discover(
  config: ProjectConfig,
  root: string,
  loader: () => Promise<ModuleLoader>,
  usual: boolean,
): Promise<Definitions> {
  const importers = new Map<string, ImporterDefinition>();
  const exporters = new Map<string, ExporterDefinition>();
  const addTo = <T>(found: Map<string, T>, name: string, definition: T | undefined, file: string): void => {
    if (!definition) return;
    if (found.has(name)) throw invalidOption(file, `the name "${name}" is taken`, 'Rename the file or its export.');
    found.set(name, definition);
  };
  const add = (name: string, value: unknown, file: string): void => {
    addTo(importers, name, importerDefinitionOf(value), file);
    addTo(exporters, name, exporterDefinitionOf(value), file);
  };
  for (const listed of [config.importers, config.exporters]) {
    for (const [name, value] of Object.entries(listed ?? {})) add(name, value, 'defineProject');
  }
  const patterns = config.discover ?? (usual && !config.importers && !config.exporters ? USUAL_PATTERNS : []);
  for (const file of await modulesMatching(root, listOf(patterns))) {
    const { default: main, ...named } = await (await loader())(posix.isAbsolute(file) ? file : join(root, file));
    if (!Object.values(named).includes(main)) add(basename(file).split('.')[0], main, file);
    for (const [name, value] of Object.entries(named)) add(name, value, file);
  }
  return { importers, exporters };
}
