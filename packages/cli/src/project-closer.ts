import { existsSync, rmSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { databaseAddressOf } from '@rowpipe/jobs/copy';
import { loadedOf, type Project } from '@rowpipe/runner/project';

/**
 * Call it before connecting to an SQLite file. It gives a function that removes the file if connecting made it and
 * nothing was committed, as after a failure or a dry run.
 */
export function emptyFileRemover(file: string | undefined): () => void {
  const isNew = file && !existsSync(file);
  return () => {
    if (isNew && statSync(file, { throwIfNoEntry: false })?.size === 0) rmSync(file, { force: true });
  };
}

/** Gives the function that closes a project which has not connected yet, and leaves no empty SQLite file behind. */
export function projectCloser(project: Project): () => Promise<void> {
  const { config, root } = loadedOf(project, 'projectCloser');
  const named =
    typeof config.database === 'string' && /^sqlite3?:/i.test(config.database)
      ? databaseAddressOf(config.database, undefined)?.file
      : undefined;
  const removeIfEmpty = emptyFileRemover(named && resolve(root, named));
  return () => project.close().then(removeIfEmpty);
}
