import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toRowpipeError } from '../errors/rowpipe-error.ts';
import { packWithSources, unpack } from '../values/pack.ts';

/** A list of buffers in a temporary file. The file is unlinked at once, so nothing is left even of a killed process. */
export class SpoolFile {
  #file: Promise<FileHandle> | undefined;
  readonly #offsets = [0];

  get length(): number {
    return this.#offsets.length - 1;
  }

  /** Appends a buffer, and gives its size. Wait for one call before the next. */
  async add(bytes: Buffer): Promise<number> {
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

  /** Reads one buffer ahead. */
  async *items(start: number, end: number): AsyncGenerator<Buffer> {
    let next: Promise<Buffer> | undefined;
    for (let index = start; index < end; index++) {
      const bytes = await (next ?? this.#read(index));
      next = index + 1 < end ? this.#read(index + 1) : undefined;
      next?.catch(() => {});
      yield bytes;
    }
  }

  async #read(index: number): Promise<Buffer> {
    const offset = this.#offsets[index];
    const bytes = Buffer.allocUnsafeSlow(this.#offsets[index + 1] - offset);
    await (await (this.#file as Promise<FileHandle>)).read(bytes, 0, bytes.length, offset);
    return bytes;
  }

  async close(): Promise<void> {
    const file = await this.#file?.catch(() => undefined);
    await file?.close();
  }
}

/** A list of values in a temporary file. Make an item a page of values, not a single one. */
export class Spool<T> {
  readonly #file = new SpoolFile();

  get length(): number {
    return this.#file.length;
  }

  /** Appends an item, and gives its size in bytes. Wait for one call before the next. */
  async add(item: T): Promise<number> {
    return this.#file.add(Buffer.from(packWithSources(item)));
  }

  async *items(start = 0, end = this.length): AsyncGenerator<T> {
    for await (const bytes of this.#file.items(start, end)) yield unpack<T>(bytes.toString());
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}

/** A private temporary file, for reading and writing, that vanishes when it is closed. */
export async function openUnlinked(): Promise<FileHandle> {
  const path = join(tmpdir(), `rowpipe-${crypto.randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path);
  return file;
}
