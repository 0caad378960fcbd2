import { constants } from 'node:fs';
import { access, type FileHandle, open, readlink, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { RowpipeError } from '@rowpipe/core';
import type { StagedFile } from '../disk.ts';
import { ignoreMissing, isMissing } from '../disk-error.ts';
import { removeAtExit, sweepFolder, temporaryName } from './temporary-files.ts';

/** The disk is asked to store this much at a time, while the next rows are being made. */
const SYNC_BYTES = 16 * 1024 * 1024;

/** Writes a temporary file beside the target, which `commit` renames. */
export async function stageLocalFile(path: string, chunks: AsyncIterable<Uint8Array>): Promise<StagedFile> {
  const old = await stat(path).catch(ignoreMissing);
  if (path.endsWith('/') || (old && !old.isFile())) {
    throw new RowpipeError('WRITE_FAILED', 'this is not a file', { source: path, hint: 'Name a file to write.' });
  }
  if (old) await access(path, constants.W_OK);
  const target = await followLinks(resolve(path));
  const folder = dirname(target);
  await sweepFolder(folder);
  const temporary = join(folder, temporaryName());
  const file = await open(temporary, 'wx', old ? 0o600 : 0o666).catch((cause) => {
    if (!isMissing(cause)) throw cause;
    throw new RowpipeError('NOT_FOUND', `there is no folder ${folder}`, {
      source: path,
      hint: 'Make it first.',
      cause,
    });
  });
  const keep = removeAtExit(temporary);
  const abort = (): Promise<void> => rm(temporary, { force: true }).finally(keep);
  try {
    if (old) {
      // Only root may give a file away, and some file systems have neither owners nor modes.
      await file.chown(old.uid, old.gid).catch(() => file.chown(-1, old.gid).catch(() => {}));
      await file.chmod(old.mode & 0o7777).catch(() => {});
    }
    await writeDurably(file, chunks);
    await file.close();
  } catch (error) {
    await file.close().catch(() => {});
    await abort();
    throw error;
  }
  return { commit: () => rename(temporary, target).then(keep), abort };
}

/** Returns once the bytes are on the disk. Otherwise a power cut after the rename could leave an empty file. */
async function writeDurably(file: FileHandle, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  let syncing = Promise.resolve();
  let unsynced = 0;
  for await (const chunk of chunks) {
    for (let done = 0; done < chunk.length; ) done += (await file.write(chunk, done)).bytesWritten;
    unsynced += chunk.length;
    if (unsynced < SYNC_BYTES) continue;
    await syncing;
    unsynced = 0;
    syncing = file.datasync();
    // A failure is thrown where the promise is awaited.
    syncing.catch(() => {});
  }
  await syncing;
  await file.datasync();
}

/** Unlike `realpath`, this also follows a link to a file that does not exist yet. */
async function followLinks(path: string): Promise<string> {
  const link = await readlink(path).catch(() => undefined);
  return link === undefined ? path : followLinks(resolve(await realpath(dirname(path)), link));
}
