import { pathToFileURL } from 'node:url';
import { messageOf, type Problem, RowpipeError, type RunContext } from '@rowpipe/core';
import { diskError, openFiles, openTarget } from '@rowpipe/files/disks';
import { folderOf } from '@rowpipe/files/disks/remote';
import { addressGuard, checkSize, httpOptionsOf, limitSize, sendRequest } from '@rowpipe/files/http';
import { fileInside, isTrustedHost, urlOfAddress } from './address-rules.ts';
import type { DownloadOptions } from './download-options.ts';
import { storedName } from './stored-name.ts';

/** A stored file's name, or why there is none. */
export type Outcome = string | Omit<Problem, 'field' | 'value'>;

export interface FileStore {
  /** Throws only when the disk fails or the run ends, neither of which is the row's fault. */
  store(address: string, name?: string): Promise<Outcome>;
  close(): void;
}

const DEFAULT_MAX_FILE_SIZE = 100 * 1024 * 1024;
const REMEMBERED_ADDRESSES = 100_000;

/** Carries a failure of the target disk past the retries and the handling that are meant for the source. */
class DiskFailure {
  readonly error: unknown;

  constructor(error: unknown) {
    this.error = error;
  }
}

const onDisk = <T>(work: Promise<T>): Promise<T> => work.catch((error) => Promise.reject(new DiskFailure(error)));

/**
 * Fetches files into a folder for one run. A file's name is made from its address, so a file that the folder has
 * already is not fetched again.
 */
export async function openFileStore(options: DownloadOptions, context: RunContext): Promise<FileStore> {
  const { signal } = context;
  const { disk, pathOf } = folderOf(options.to, options);
  const { createHash } = await import('node:crypto');
  const guard = await addressGuard((url) => isTrustedHost(url, options));
  const limit = { bytes: options.maxFileSize ?? DEFAULT_MAX_FILE_SIZE, name: 'maxFileSize' };
  const home = options.baseUrl === undefined ? undefined : new URL(options.baseUrl);
  const named = new Map<string, { digest: string; name: string; outcome: Promise<Outcome> }>();
  const recent = new Map<string, Promise<Outcome>>();

  async function save(path: string, chunks: AsyncIterable<Buffer>): Promise<void> {
    const target = await onDisk(openTarget(path, { disk, gzip: false }, context));
    try {
      for await (const chunk of limitSize(chunks, limit)) await onDisk(target.write(chunk));
      await onDisk(target.commit());
    } finally {
      await target.abort();
    }
  }

  async function isStored(path: string): Promise<boolean> {
    try {
      // A name of the user's does not show which address a stored file came from.
      return !(options.overwrite ?? options.name) && (await disk.version?.(path, { signal })) !== undefined;
    } catch (error) {
      throw diskError(error, 'WRITE_FAILED', disk.nameOf?.(path) ?? path);
    }
  }

  async function fetchFile(url: URL, name: string): Promise<string> {
    const path = pathOf(name);
    const local = url.protocol === 'file:' ? await fileInside(options.allowLocalFolder as string, url) : undefined;
    if (await onDisk(isStored(path))) return name;
    if (local !== undefined) {
      const files = openFiles(pathToFileURL(local), { gzip: false }, { signal, progress: () => {} });
      for await (const { chunks } of files) await save(path, chunks);
    } else {
      const ownLogin = url.username !== '' && url.origin !== home?.origin;
      const request = { ...httpOptionsOf(options), ...(ownLogin ? { headers: {} } : { home }), url, guard, signal };
      await sendRequest(request, async ({ size = 0, body }) => {
        checkSize(size, limit);
        await save(path, body);
      });
    }
    return name;
  }

  function failed(thrown: unknown): Outcome {
    if (thrown instanceof DiskFailure) throw thrown.error;
    signal.throwIfAborted();
    const error = thrown instanceof RowpipeError ? thrown : diskError(thrown, 'READ_FAILED', '');
    const message = error.source ? messageOf(error).replace(`${error.source}: `, '') : error.message;
    const facts = { ...error.facts, cause: error.code };
    return { code: error.code, reason: `cannot be downloaded: ${message}`, reasonCode: 'DOWNLOAD_FAILED', facts };
  }

  /** Some disks ignore case, so names that differ only in that are one name. */
  async function storeAs(url: URL, digest: string, name: string): Promise<Outcome> {
    const known = named.get(name.toLowerCase());
    if (known?.digest === digest && known.name === name) return known.outcome;
    if (known)
      return {
        reason: `would be stored as ${name}, as another address is`,
        reasonCode: 'FILE_NAME_TAKEN',
        facts: { name },
      };
    const outcome = fetchFile(url, name).catch(failed);
    named.set(name.toLowerCase(), { digest, name, outcome });
    return outcome;
  }

  return {
    async store(address, name) {
      let url: URL;
      try {
        url = urlOfAddress(address, options);
      } catch (error) {
        return failed(error);
      }
      const digest = createHash('sha256').update(url.href).digest().toString('hex', 0, 12);
      if (name !== undefined) return storeAs(url, digest, name);
      const outcome = recent.get(digest) ?? fetchFile(url, storedName(url, digest)).catch(failed);
      recent.set(digest, outcome);
      if (recent.size > REMEMBERED_ADDRESSES) forgetOldest(recent);
      return outcome;
    },
    close: guard.close,
  };
}

/** A tenth at a time, since finding a Map's first entry gets slower with each one that was deleted before it. */
function forgetOldest(recent: Map<string, unknown>): void {
  for (const digest of recent.keys()) {
    if (recent.size <= REMEMBERED_ADDRESSES * 0.9) return;
    recent.delete(digest);
  }
}
