import { chmod, lstat, mkdir, mkdtemp, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { RowpipeError, showValue, toRowpipeError } from '@rowpipe/core';
import type { FileRange, Remote } from '../client/remote.ts';
import { type ListedFile, STAGING_PREFIX } from '../protocol/folder-list.ts';
import { MAX_CHUNK_BYTES, MAX_REQUEST_BYTES } from '../protocol/limits.ts';
import type { FolderPlan } from './plan-folder.ts';

const ENVELOPE_BYTES = 100;

/** Cuts files into requests within the protocol's limits: many small files in one, a large one over several. */
function* fileChunks(files: ReadonlyMap<string, ListedFile>): Generator<FileRange[]> {
  let ranges: FileRange[] = [];
  let [bytes, requestBytes] = [0, ENVELOPE_BYTES];
  for (const [path, { size }] of files) {
    const cost = Buffer.byteLength(JSON.stringify([path, size, size])) + 1;
    let offset = 0;
    do {
      if (bytes === MAX_CHUNK_BYTES || requestBytes + cost > MAX_REQUEST_BYTES) {
        yield ranges;
        [ranges, bytes, requestBytes] = [[], 0, ENVELOPE_BYTES];
      }
      const length = Math.min(size - offset, MAX_CHUNK_BYTES - bytes);
      ranges.push([path, offset, length]);
      offset += length;
      bytes += length;
      requestBytes += cost;
    } while (offset < size);
  }
  if (ranges.length > 0) yield ranges;
}

/** A folder's new files, kept in a hidden folder inside it, from where a rename takes them to their places. */
export class StagedFolder {
  readonly #plan: FolderPlan;
  readonly #root: string;
  #staging: string | undefined;
  /** The topmost folder that had to be made, which goes again unless the plan is applied. */
  #made: string | undefined;

  constructor(plan: FolderPlan) {
    this.#plan = plan;
    this.#root = plan.report.path;
  }

  /** Everything is staged under its own path, so a name that this file system refuses shows before any change. */
  async download(remote: Remote): Promise<void> {
    const { files, newFolders, report } = this.#plan;
    this.#made = await mkdir(this.#root, { recursive: true });
    if (files.size + newFolders.length === 0) return;
    const staging = await mkdtemp(join(this.#root, STAGING_PREFIX));
    this.#staging = staging;
    for (const path of new Set([...newFolders, ...[...files.keys()].map(dirname)])) {
      await mkdir(join(staging, path), { recursive: true });
    }

    const { createHash } = await import('node:crypto');
    let hash = createHash('sha256');
    for (const ranges of fileChunks(files)) {
      let rest = await remote.files(report.name, ranges);
      for (const [path, offset, length] of ranges) {
        const bytes = rest.subarray(0, length);
        rest = rest.subarray(length);
        await writeFile(join(staging, path), bytes, { flag: offset === 0 ? 'wx' : 'a' });
        hash.update(bytes);
        const listed = files.get(path) as ListedFile;
        if (offset + length < listed.size) continue;
        if (hash.digest('hex') !== listed.hash) {
          const details = { source: report.name, hint: 'It may have changed on the server meanwhile; sync again.' };
          throw new RowpipeError('READ_FAILED', `${showValue(path)} does not have the hash that was listed`, details);
        }
        hash = createHash('sha256');
      }
    }
  }

  /** Deletes first. That removes every symbolic link, so no later write can follow one out of the folder. */
  async apply(): Promise<void> {
    const { extra, newFolders, files, report } = this.#plan;
    const [root, staging = ''] = [this.#root, this.#staging];
    this.#made = undefined;
    try {
      for (const path of report.updated) await chmod(join(staging, path), (await lstat(join(root, path))).mode & 0o777);
      for (const path of extra.toReversed()) await rm(join(root, path), { recursive: true, force: true });
      for (const path of newFolders) await mkdir(join(root, path));
      for (const path of files.keys()) await rename(join(staging, path), join(root, path));
    } catch (error) {
      const hint = 'The tables are committed, and the folder is partly done. Mend that, and sync again.';
      throw toRowpipeError(error, 'WRITE_FAILED', { source: root, hint });
    }
  }

  async close(): Promise<void> {
    if (this.#staging) await rm(this.#staging, { recursive: true, force: true });
    if (this.#made === undefined) return;
    for (let path = this.#root; path.length >= this.#made.length; path = dirname(path)) await rmdir(path);
  }
}
