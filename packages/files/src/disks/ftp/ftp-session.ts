import { once } from 'node:events';
import { posix } from 'node:path';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '@rowpipe/core';
import type { Client, FileInfo } from 'basic-ftp';
import { withinTime } from '../../http/index.ts';
import { codeOf } from '../disk-error.ts';
import type { FileSession } from '../remote/file-session.ts';

/** "File unavailable", which covers a missing file and a forbidden one alike. */
const UNAVAILABLE = 550;

/** For `catch`: an error reply from the server is an answer, while a lost connection stays an error. */
function refused(error: unknown): undefined {
  if (typeof codeOf(error) !== 'number') throw error;
}

const succeeds = async (command: Promise<unknown>): Promise<boolean> => (await command.catch(refused)) !== undefined;

/** With nothing to send, basic-ftp would close a TLS data connection in mid-handshake, which servers refuse. */
async function handshakeOf({ ftp }: Client): Promise<void> {
  const socket = ftp.dataSocket;
  if (socket && Reflect.get(socket, 'secureConnecting') === true)
    await withinTime(once(socket, 'secureConnect'), ftp.timeout);
  // The event comes from inside the handshake's last step, where OpenSSL cannot yet send its closing alert.
  await nextTurn();
}

export function ftpSession(client: Client): FileSession {
  const entriesOf = (folder: string): Promise<FileInfo[]> =>
    client.list(folder === '.' ? '' : folder).catch((error) => {
      // Servers differ in how they say that there is no such folder.
      if (![450, 501, UNAVAILABLE].includes(codeOf(error) as number) || /denied|privilege/i.test(messageOf(error)))
        throw error;
      return [];
    });
  const entryOf = async (path: string): Promise<FileInfo | undefined> =>
    (await entriesOf(posix.dirname(path))).find(({ name }) => name === posix.basename(path));

  return {
    socket: client.ftp.socket,
    async *read(path, expectSize) {
      const size = await client.size(path).catch(refused);
      if (size !== undefined) expectSize(size);
      const data = new PassThrough().on('error', () => {});
      // The data connection closes the same way whether or not the file is whole; only the reply tells.
      const reply = client.downloadTo(data, path);
      reply.catch(() => data.destroy());
      try {
        try {
          yield* data;
        } finally {
          data.destroy();
        }
        await reply;
      } catch (thrown) {
        const error = await reply.then(
          () => thrown,
          (reason) => reason,
        );
        const missing = codeOf(error) === UNAVAILABLE && size === undefined && !(await entryOf(path).catch(() => true));
        throw missing ? Object.assign(new Error(messageOf(error)), { code: 'ENOENT' }) : error;
      }
    },
    async upload(path, chunks) {
      let sent = 0;
      async function* counted(): AsyncGenerator<Uint8Array> {
        for await (const chunk of chunks) {
          sent += chunk.length;
          yield chunk;
        }
        if (sent === 0) await handshakeOf(client);
      }
      await client.uploadFrom(
        Readable.from(counted(), { objectMode: false }).on('error', () => {}),
        path,
      );
      const stored = (await client.size(path).catch(refused)) ?? sent;
      if (stored !== sent) throw new Error(`the server stored ${stored} of ${sent} bytes`);
    },
    rename: (from, to) => succeeds(client.rename(from, to)),
    remove: (path) => client.remove(path),
    makeFolder: (path) => succeeds(client.send(`MKD ${path}`)),
    list: async (folder) =>
      (await entriesOf(folder)).map(({ name, isDirectory, isSymbolicLink }) => ({
        name: posix.basename(name),
        type: isSymbolicLink ? 'link' : isDirectory ? 'folder' : 'file',
      })),
    async version(path) {
      try {
        return `${await client.size(path)} ${(await client.lastMod(path)).getTime()}`;
      } catch (error) {
        refused(error);
        if (codeOf(error) === UNAVAILABLE) return undefined;
        const entry = await entryOf(path);
        return entry && !entry.isDirectory ? `${entry.size} ${entry.rawModifiedAt}` : undefined;
      }
    },
    close: () => client.close(),
  };
}
