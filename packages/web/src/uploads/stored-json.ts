import { randomUUID } from 'node:crypto';
import { link, mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { checkVersion } from '@rowpipe/databases/own-tables';

/** Of everything in the handler's folder. */
const VERSION = 1;

export const hasCode = (error: unknown, ...codes: string[]): boolean => codes.includes(Object(error).code);

/** Gives nothing in place of the error for a missing file. */
export function unlessMissing<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error) => {
    if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
    throw error;
  });
}

export const namesIn = async (folder: string): Promise<string[]> => (await unlessMissing(readdir(folder))) ?? [];

export const removeAll = (path: string): Promise<void> => rm(path, { recursive: true, force: true, maxRetries: 3 });

/** The folder holds customers' data, so other users cannot read it and Git ignores it. */
export async function makePrivateFolder(folder: string): Promise<void> {
  const first = await mkdir(folder, { recursive: true, mode: 0o700 });
  if (first) await writeFile(join(first, '.gitignore'), '*\n');
}

/** Nothing if the file is missing or has been emptied. */
export async function readStored<T>(path: string): Promise<T | undefined> {
  const text = await unlessMissing(readFile(path, 'utf8'));
  if (!text) return undefined;
  const { version, value } = JSON.parse(text);
  checkVersion('a stored upload', path, version, VERSION);
  return value;
}

/** Writes beside the path and then publishes, so that no reader sees half a file. */
async function publish(path: string, text: string, put: typeof rename): Promise<void> {
  const temporary = join(dirname(path), `.${randomUUID()}`);
  try {
    await writeFile(temporary, text);
    await put(temporary, path);
  } finally {
    await rm(temporary, { force: true });
  }
}

export function replaceStored<T>(path: string, value: T): Promise<void> {
  return publish(path, JSON.stringify({ version: VERSION, value }), rename);
}

export const emptyStored = (path: string): Promise<void> => publish(path, '', rename);

/** False if the file exists. Of several processes that try at once, one succeeds. */
export async function createStored<T>(path: string, value: T): Promise<boolean> {
  try {
    await publish(path, JSON.stringify({ version: VERSION, value }), link);
    return true;
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false;
    throw error;
  }
}
