import type { Socket } from 'node:net';
import type { FileEntryWithStats, SFTPWrapper, Stats } from 'ssh2';
import { withinTime } from '../../http/index.ts';
import { asBuffer } from '../byte-chunks.ts';
import type { DiskEntry } from '../disk.ts';
import { codeOf, ignoreMissing } from '../disk-error.ts';
import type { FileSession } from '../remote/file-session.ts';

/** The size of request that every server must take. */
const PACKET = 32 * 1024;
/** Requests under way at once. With one, each packet would cost a round trip. */
const WINDOW = 32;
const NO_SUCH_FILE = 2;

type Done<T> = (error?: Error | null, result?: T) => void;

export class SftpSession implements FileSession {
  readonly socket: Socket;
  readonly #sftp: SFTPWrapper;
  readonly #timeoutMs: number;
  readonly #waiting = new Set<(error: Error) => void>();
  #lost: Error | undefined;

  constructor(sftp: SFTPWrapper, socket: Socket, timeoutMs: number) {
    this.#sftp = sftp;
    this.socket = socket;
    this.#timeoutMs = timeoutMs;
    // ssh2 never answers a request that is made after the connection has gone.
    const lose = (): void => {
      this.#lost ??= new Error('the connection was lost');
      socket.destroy();
      for (const reject of this.#waiting) reject(this.#lost);
    };
    socket.on('close', lose);
    sftp.on('error', lose).on('close', lose).on('end', lose);
  }

  /** Sends a request. Its failure shows only when it is awaited, so several can be under way. */
  #send<T>(request: (done: Done<T>) => void): Promise<T> {
    const answer = new Promise<T>((resolve, reject) => {
      if (this.#lost) throw this.#lost;
      request((error, result) => {
        this.#waiting.delete(reject);
        if (!error) resolve(result as T);
        else reject(codeOf(error) === NO_SUCH_FILE ? Object.assign(error, { code: 'ENOENT' }) : error);
      });
      this.#waiting.add(reject);
    });
    answer.catch(() => {});
    return answer;
  }

  #call<T>(request: (done: Done<T>) => void): Promise<T> {
    return withinTime(this.#send(request), this.#timeoutMs);
  }

  /** False if the server answers with an error. */
  #attempt(request: (done: Done<void>) => void): Promise<boolean> {
    return this.#call(request).then(
      () => true,
      (error) => (typeof codeOf(error) === 'number' || codeOf(error) === 'ENOENT' ? false : Promise.reject(error)),
    );
  }

  #stat(path: string): Promise<Stats | undefined> {
    return this.#call<Stats>((done) => this.#sftp.stat(path, done)).catch(ignoreMissing);
  }

  async *read(path: string, expectSize: (bytes: number) => void): AsyncGenerator<Buffer> {
    const handle = await this.#call<Buffer>((done) => this.#sftp.open(path, 'r', done));
    const stats = await this.#call<Stats>((done) => this.#sftp.fstat(handle, done));
    if (stats.isDirectory()) throw Object.assign(new Error('a folder'), { code: 'EISDIR' });
    const { size = 0 } = stats;
    expectSize(size);
    const packetAt = (position: number): Promise<Buffer> =>
      this.#send((done) =>
        this.#sftp.read(handle, Buffer.allocUnsafe(PACKET), 0, PACKET, position, (error, length, bytes) =>
          done(error, error ? undefined : length > 0 ? bytes.subarray(0, length) : Buffer.alloc(0)),
        ),
      );
    let asked: Promise<Buffer>[] = [];
    for (let position = 0; ; ) {
      do asked.push(packetAt(position + asked.length * PACKET));
      while (asked.length < WINDOW && position + asked.length * PACKET < size);
      const chunk = await withinTime(asked.shift() as Promise<Buffer>, this.#timeoutMs);
      if (chunk.length === 0) break;
      position += chunk.length;
      // A server may send less than was asked for, and then the later requests would leave a gap.
      if (chunk.length < PACKET) asked = [];
      yield chunk;
    }
    await this.#call((done) => this.#sftp.close(handle, done));
  }

  async upload(path: string, chunks: AsyncIterable<Uint8Array>, target: string): Promise<void> {
    const old = await this.#stat(target).catch(() => undefined);
    if (old?.isDirectory()) throw Object.assign(new Error('a folder'), { code: 'EISDIR' });
    const handle = await this.#call<Buffer>((done) => this.#sftp.open(path, 'w', done));
    if (old?.mode) await this.#attempt((done) => this.#sftp.fchmod(handle, old.mode & 0o777, done));
    const sent: Promise<unknown>[] = [];
    let position = 0;
    for await (const chunk of chunks) {
      for (let start = 0; start < chunk.length; start += PACKET) {
        const packet = asBuffer(chunk.subarray(start, start + PACKET));
        sent.push(this.#send((done) => this.#sftp.write(handle, packet, 0, packet.length, position, done)));
        position += packet.length;
        if (sent.length >= WINDOW) await withinTime(sent.shift() as Promise<unknown>, this.#timeoutMs);
      }
    }
    for (const answer of sent) await withinTime(answer, this.#timeoutMs);
    await this.#call((done) => this.#sftp.close(handle, done));
  }

  rename(from: string, to: string): Promise<boolean> {
    return this.#attempt((done) => {
      try {
        this.#sftp.ext_openssh_rename(from, to, done);
      } catch {
        // The server lacks the extension that replaces a file in one step.
        this.#sftp.rename(from, to, done);
      }
    });
  }

  remove(path: string): Promise<unknown> {
    return this.#call((done) => this.#sftp.unlink(path, done));
  }

  async makeFolder(path: string): Promise<boolean> {
    return (
      (await this.#stat(path).catch(() => undefined)) !== undefined ||
      this.#attempt((done) => this.#sftp.mkdir(path, done))
    );
  }

  async list(folder: string): Promise<DiskEntry[]> {
    const listing = this.#call<FileEntryWithStats[]>((done) => this.#sftp.readdir(folder, done));
    return ((await listing.catch(ignoreMissing)) ?? []).map(({ filename, attrs }) => ({
      name: filename,
      type: attrs.isSymbolicLink() ? 'link' : attrs.isDirectory() ? 'folder' : 'file',
    }));
  }

  async version(path: string): Promise<string | undefined> {
    const stats = await this.#stat(path);
    return stats && !stats.isDirectory() ? `${stats.size} ${stats.mtime}` : undefined;
  }

  close(): void {
    this.socket.destroy();
  }
}
