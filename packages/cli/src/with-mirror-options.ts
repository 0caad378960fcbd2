import { resolve } from 'node:path';
import { checkOptions, invalidOption, is } from '@rowpipe/core';
import { connect } from '@rowpipe/databases/connect';
import type { Database } from '@rowpipe/databases/contracts';
import { definedOf } from '@rowpipe/jobs/importer';
import { findConfig, openProject } from '@rowpipe/runner/config';
import type { LoadedProject } from '@rowpipe/runner/project';
import { sqliteFileOf } from './flags/mirror-flags.ts';

interface Side {
  readonly database?: Database;
  readonly tables?: unknown;
  readonly folders?: Readonly<Record<string, string>>;
}

/** One side of the `sync` section in a project's config, whose folders start at the config's own. */
function sideOf({ config: { sync = {} }, root }: LoadedProject, side: 'server' | 'client'): Side {
  checkOptions('defineProject, sync', sync, { server: is.object, client: is.object });
  const options: Side | undefined = sync[side];
  if (!options) throw invalidOption('defineProject', `the project has no sync.${side}`);
  const located = (path: string): string => (is.name.accepts(path) ? resolve(root, path) : path);
  const folders = Object.entries(options.folders ?? {}).map(([name, path]) => [name, located(path)]);
  return { ...options, folders: Object.fromEntries(folders) };
}

/**
 * Gives `use` the options of `serve` or `sync`: the flags, with the database at `address`, over those of a project.
 * Without `--config`, the nearest project is used only if the command line names nothing that this side has.
 */
export async function withMirrorOptions<Options extends Side, T>(
  side: 'server' | 'client',
  address: string | undefined,
  { config, ...flags }: Options & { readonly config?: string },
  use: (options: Options) => Promise<T>,
): Promise<T> {
  const named = address ?? flags.folders ?? (side === 'server' ? flags.tables : undefined);
  const file = address && sqliteFileOf(address);
  const database = address === undefined ? undefined : await connect(file ? `sqlite:${file}` : address);
  let project: LoadedProject | undefined;
  try {
    if (config !== undefined || (named === undefined && findConfig())) project = await openProject(config);
    const options = { ...(project && sideOf(project, side)), ...definedOf({ ...flags, database }) };
    if (project && options.tables) options.database ??= await project.database();
    return await use(options as Options);
  } finally {
    await project?.close();
    await database?.close();
  }
}
