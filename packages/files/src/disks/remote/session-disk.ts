import { posix } from 'node:path';
import { RowpipeError } from '@rowpipe/core';
import type { Disk } from '../disk.ts';
import { temporaryName } from '../local/temporary-files.ts';
import type { FileSession, ServerOptions } from './file-session.ts';
import { type Connect, SessionPool } from './session-pool.ts';

const CLEAN_UP_MS = 5000;

/** A disk on a server that has logins, folders and renames. */
export function sessionDisk(scheme: string, { host, port, root, retries }: ServerOptions, connect: Connect): Disk {
  const server = `${scheme}://${host.includes(':') ? `[${host}]` : host}${port === undefined ? '' : `:${port}`}`;
  const pool = new SessionPool(connect, server, retries);

  function locate(path: string): string {
    if (root === undefined) return path;
    if (posix.join('.', path).split('/')[0] !== '..') return posix.join(root || '.', path);
    throw new RowpipeError('UNSAFE_OPERATION', `the path leads out of ${root}`, { source: path });
  }

  return {
    nameOf: (path) => `${server}/${locate(path).replace(/^\//, '')}`,
    list: (folder, { signal }) => pool.use(signal, (session) => session.list(locate(folder) || '.')),
    version: (path, { signal }) => pool.use(signal, (session) => session.version(locate(path))),
    async *read(path, { signal, expectSize }) {
      const { session, release } = await pool.lease(signal);
      try {
        yield* session.read(locate(path), expectSize);
        release(true);
      } finally {
        release(false);
      }
    },
    async write(path, chunks, { signal }) {
      const target = locate(path);
      const temporary = besides(target);
      // With a signal and a connection of its own, as the upload's are gone by then.
      const abort = (): Promise<unknown> =>
        pool.use(AbortSignal.timeout(CLEAN_UP_MS), (session) => session.remove(temporary)).catch(() => {});
      let connected = false;
      try {
        await pool.use(signal, async (session) => {
          connected = true;
          await makeFolders(session, posix.dirname(target));
          await session.upload(temporary, chunks, target);
        });
      } catch (error) {
        if (connected) await abort();
        throw error;
      }
      return { commit: () => pool.use(signal, (session) => replace(session, temporary, target)), abort };
    },
  };
}

const besides = (path: string): string => posix.join(posix.dirname(path), temporaryName());

async function makeFolders(session: FileSession, folder: string): Promise<void> {
  const parent = posix.dirname(folder);
  if (parent === folder || (await session.makeFolder(folder))) return;
  await makeFolders(session, parent);
  await session.makeFolder(folder);
}

/** Where a server will not rename onto a file, the old one steps aside first, and comes back on a failure. */
async function replace(session: FileSession, temporary: string, target: string): Promise<void> {
  if (await session.rename(temporary, target)) return;
  const aside = besides(target);
  if ((await session.version(target)) !== undefined && (await session.rename(target, aside))) {
    if (await session.rename(temporary, target)) return void (await session.remove(aside).catch(() => {}));
    await session.rename(aside, target);
  }
  throw new Error('the server refused to rename the finished upload to this name');
}
