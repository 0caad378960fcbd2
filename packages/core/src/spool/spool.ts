import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toRowpipeError } from '../errors/rowpipe-error.ts';
import { pack, unpack } from '../values/pack.ts';

/**
 * A list of items kept in a temporary file. The file is unlinked as soon as it is open, so that nothing is
 * left even of a killed process. Make an item a batch, not a row.
 */
export class Spool<T> {
  #file: Promise<FileHandle> | undefined;
  readonly #offsets = [0];

  get length(): number {
    return this.#offsets.length - 1;
  }

  /** Appends an item, and gives its size in bytes. Wait for one call before the next. */
  async add(item: T): Promise<number> {
    const bytes = Buffer.from(pack(item));
    const start = this.#offsets[this.length];
    try {
      this.#file ??= openUnlinked();
      const file = await this.#file;
      for (let done = 0; done < bytes.length; ) {
        done += (await file.write(bytes, done, bytes.length - done, start + done)).bytesWritten;
      }
    } catch (error) {
      throw toRowpipeError(error, 'WRITE_FAILED', { source: tmpdir(), hint: 'Set TMPDIR to a folder with room.' });
    }
    this.#offsets.push(start + bytes.length);
    return bytes.length;
  }

  async *items(start = 0, end = this.length): AsyncGenerator<T> {
    for (let index = start; index < end; index++) {
      const offset = this.#offsets[index];
      const bytes = Buffer.allocUnsafe(this.#offsets[index + 1] - offset);
      await (await (this.#file as Promise<FileHandle>)).read(bytes, 0, bytes.length, offset);
      yield unpack<T>(bytes.toString());
    }
  }

  async close(): Promise<void> {
    const file = await this.#file?.catch(() => undefined);
    await file?.close();
  }
}

/** A private temporary file, for reading and writing, that vanishes when it is closed. */
export async function openUnlinked(): Promise<FileHandle> {
  const path = join(tmpdir(), `rowpipe-${crypto.randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path);
  return file;
}
