import { existsSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { databaseAddressOf } from '@rowpipe/jobs/copy';
import { loadedOf, type Project } from '@rowpipe/runner/project';

/**
 * Gives the function that closes a project which has not connected yet. An SQLite file that connecting made, and in
 * which nothing was committed, as after a failure or a dry run, is not left behind.
 */
export function projectCloser(project: Project): () => Promise<void> {
  const { config, root } = loadedOf(project, 'projectCloser');
  const named =
    typeof config.database === 'string' && /^sqlite3?:/i.test(config.database)
      ? databaseAddressOf(config.database, undefined)?.file
      : undefined;
  const file = named === undefined ? undefined : resolve(root, named);
  const isNew = file !== undefined && !existsSync(file);
  return async () => {
    await project.close();
    if (isNew && statSync(file, { throwIfNoEntry: false })?.size === 0) rmSync(file, { force: true });
  };
}
