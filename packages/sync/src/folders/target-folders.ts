import { realpath } from 'node:fs/promises';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { invalidOption, RowpipeError } from '@rowpipe/core';

/** The path without links, as far as it exists. */
async function realPathOf(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (Object(error).code !== 'ENOENT' || dirname(path) === path) throw error;
    return join(await realPathOf(dirname(path)), basename(path));
  }
}

const holds = (folder: string, path: string): boolean => join(path, sep).startsWith(join(folder, sep));

/**
 * The real path of each folder to mirror into. All that the server lacks is deleted there, so none may hold
 * another, the working directory or the database, whose `address` is a path if it is a file.
 */
export async function targetFolders(
  folders: Readonly<Record<string, string>>,
  address: string | undefined,
): Promise<Map<string, string>> {
  const databaseFile = address && (await realpath(address).catch(() => undefined));
  const roots = new Map<string, string>();
  for (const [name, path] of Object.entries(folders)) {
    const root = await realPathOf(resolve(path));
    const other = [...roots].find(([, one]) => holds(one, root) || holds(root, one));
    if (other) throw invalidOption('sync', `the folders "${other[0]}" and "${name}" overlap here`);
    const precious =
      databaseFile && holds(root, databaseFile)
        ? 'the database'
        : holds(root, process.cwd()) && 'the working directory';
    if (precious) {
      const message = `it holds ${precious}, and a sync deletes what the server lacks`;
      throw new RowpipeError('UNSAFE_OPERATION', message, { source: path, hint: 'Mirror into a folder of its own.' });
    }
    roots.set(name, root);
  }
  return roots;
}
