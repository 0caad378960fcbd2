import { createHash } from 'node:crypto';
import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { openSources, openTarget } from '@rowpipe/files/disks';

export const contextOf = (changes = {}) => ({
  signal: new AbortController().signal,
  dryRun: false,
  progress: () => {},
  ...changes,
});

/** Every file at a location. `onChunk` runs after each chunk. */
export async function readFiles(location, options = {}, context = contextOf(), onChunk = () => {}) {
  const files = [];
  for await (const { name, localPath, chunks } of openSources(location, options, context)) {
    const parts = [];
    for await (const chunk of chunks) {
      parts.push(chunk);
      await onChunk();
    }
    files.push({ name, localPath, bytes: Buffer.concat(parts) });
  }
  return files;
}

export const readTexts = async (...given) => (await readFiles(...given)).map(({ bytes }) => String(bytes));
export const readText = async (...given) => (await readTexts(...given)).join('');

export async function save(location, data, options = {}, context = contextOf()) {
  const target = await openTarget(location, options, context);
  try {
    for (const part of [data].flat()) await target.write(part);
    await target.finish();
    await target.commit();
  } finally {
    await target.abort();
  }
  return target;
}

/** The same bytes each time, which do not repeat and do not compress. */
export const noise = (size) => createHash('shake256', { outputLength: size }).update('seed').digest();

export const failureOf = (work) =>
  work.then(
    () => Promise.reject(new Error('it did not fail')),
    (error) => error,
  );

/** The files under a local folder, hidden ones too. */
export const filesUnder = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => !lstatSync(join(folder, path)).isDirectory())
    .sort();
