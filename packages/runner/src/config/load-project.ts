import { checkArgument, is, listOf } from '@rowpipe/core';
import { LOADED, listProject, type Project } from '../project/index.ts';
import { runExport, runImport } from '../run/index.ts';
import { openProject } from './open-project.ts';
import type { ProjectConfig } from './project-config.ts';

function namesOf(owner: string, names: string | readonly string[] | undefined): readonly string[] {
  checkArgument(owner, 'the names', listOf(names), is.listOf(is.name));
  return listOf(names);
}

/**
 * Loads a project from its config: a file, a folder that has one, the object itself, or by default the nearest
 * `rowpipe.config.ts`.
 *
 * @example
 * const project = await loadProject();
 * await project.import('books').finally(() => project.close());
 */
export async function loadProject(config?: string | ProjectConfig): Promise<Project> {
  const loaded = await openProject(config);
  const project: Project = {
    import: async (names, options) => runImport(loaded, namesOf('import', names), options),
    export: async (names, options) => runExport(loaded, namesOf('export', names), options),
    list: () => listProject(loaded),
    database: () => loaded.database(),
    close: () => loaded.close(),
  };
  return Object.defineProperty(project, LOADED, { value: loaded });
}
