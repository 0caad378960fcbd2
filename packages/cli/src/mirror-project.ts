import { resolve } from 'node:path';
import { checkOptions, invalidOption, is } from '@rowpipe/core';
import { findConfig, openProject } from '@rowpipe/runner/config';
import type { LoadedProject } from '@rowpipe/runner/project';

interface Side {
  readonly folders?: Readonly<Record<string, string>>;
}

/** Uses one side of the `sync` section in a project's config, whose folders start at the config's own. */
export async function withMirrorProject<Options extends Side, T>(
  config: string | undefined,
  side: 'server' | 'client',
  use: (options: Options, project: LoadedProject) => Promise<T>,
): Promise<T> {
  const project = await openProject(config);
  try {
    const { sync = {} } = project.config;
    checkOptions('defineProject, sync', sync, { server: is.object, client: is.object });
    const options = sync[side] as Options | undefined;
    if (!options) throw invalidOption('defineProject', `the project has no sync.${side}`);
    const folders = Object.entries(options.folders ?? {}).map(([name, path]) => [
      name,
      is.name.accepts(path) ? resolve(project.root, path) : path,
    ]);
    return await use({ ...options, folders: Object.fromEntries(folders) }, project);
  } finally {
    await project.close();
  }
}

/** Without `--config`, the nearest project is used only if the command line names nothing to mirror. */
export function usesProject(config: string | undefined, named: readonly unknown[]): boolean {
  if (config !== undefined) return true;
  return named.every((one) => one === undefined) && Boolean(findConfig());
}
