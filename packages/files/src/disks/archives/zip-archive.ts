import type { FileHandle } from 'node:fs/promises';
import { pipeline, Readable } from 'node:stream';
import { messageOf, RowpipeError, toRowpipeError } from '@rowpipe/core';
import type { Entry, ZipFile } from 'yauzl';
import { CHUNK_SIZE } from '../byte-chunks.ts';

const MOST_MEMBERS = 100_000;
const DEFLATED = 8;

function damaged(source: string, reason: string, cause?: unknown): RowpipeError {
  return new RowpipeError('MALFORMED_INPUT', `the zip data is damaged: ${reason}`, { source, cause });
}

function failureOf(source: string, error: unknown): RowpipeError {
  if (error instanceof RowpipeError) return error;
  const fromSystem = (error as NodeJS.ErrnoException).syscall !== undefined;
  return fromSystem ? toRowpipeError(error, 'READ_FAILED', { source }) : damaged(source, messageOf(error), error);
}

const tidyPath = (path: string): string => path.replaceAll('\\', '/').replace(/^\//, '');

/** The members of a zip file, which can be read in any order. Nothing is ever unpacked under a member's name. */
export class ZipArchive {
  readonly name: string;
  /** Every member's path, in the archive's order. A folder's ends in a slash. */
  readonly paths: string[] = [];
  readonly #handle: FileHandle;
  readonly #zip: ZipFile;
  readonly #signal: AbortSignal;
  readonly #entries = new Map<string, Entry>();
  readonly #byLowerCase = new Map<string, Entry>();

  private constructor(name: string, handle: FileHandle, zip: ZipFile, signal: AbortSignal) {
    this.name = name;
    this.#handle = handle;
    this.#zip = zip;
    this.#signal = signal;
  }

  /** The caller closes the handle. */
  static async open(handle: FileHandle, name: string, signal: AbortSignal): Promise<ZipArchive> {
    const { default: yauzl } = await import('yauzl');
    try {
      const zip = await yauzl.fromFdPromise(handle.fd, { autoClose: false, decodeStrings: false });
      if (zip.entryCount > MOST_MEMBERS) throw damaged(name, `it has ${zip.entryCount} parts`);
      const archive = new ZipArchive(name, handle, zip, signal);
      for await (const entry of zip.eachEntry()) {
        const { generalPurposeBitFlag: flags, fileNameRaw, extraFields } = entry;
        // Many tools write UTF-8 without setting the flag for it.
        const utf8 = fileNameRaw.toString();
        const path = tidyPath(
          utf8.includes('\ufffd') ? yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false) : utf8,
        );
        archive.paths.push(path);
        archive.#entries.set(path, entry);
        archive.#byLowerCase.set(path.toLowerCase(), entry);
      }
      return archive;
    } catch (error) {
      throw failureOf(name, error);
    }
  }

  has(path: string): boolean {
    return this.#byLowerCase.has(tidyPath(path).toLowerCase());
  }

  /** A member's unpacked size in bytes. Reading fails as soon as the member turns out larger. */
  sizeOf(path: string): number {
    return this.#entry(path).uncompressedSize;
  }

  #entry(path: string): Entry {
    const entry = this.#entries.get(path) ?? this.#byLowerCase.get(tidyPath(path).toLowerCase());
    if (!entry) throw damaged(this.name, `it lacks ${path}`);
    return entry;
  }

  /** A stretch of the zip file itself; by default all of it. */
  async *stored(start = 0, length?: number): AsyncGenerator<Buffer> {
    const total = length ?? (await this.#handle.stat()).size;
    for (let done = 0; done < total; ) {
      const size = Math.min(CHUNK_SIZE, total - done);
      const { buffer, bytesRead } = await this.#handle.read(Buffer.allocUnsafe(size), 0, size, start + done);
      if (bytesRead === 0) throw damaged(this.name, 'it ends early');
      done += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  async *#packed(entry: Entry): AsyncGenerator<Buffer> {
    const { fileDataStart } = await this.#zip.readLocalFileHeaderPromise(entry, { minimal: true });
    yield* this.stored(fileDataStart, entry.compressedSize);
  }

  /** A member's bytes. They are unpacked here because yauzl's own streams never look at the checksum. */
  async *bytes(path: string): AsyncGenerator<Buffer> {
    const entry = this.#entry(path);
    const source = this.name;
    if (entry.isEncrypted()) {
      const hint = 'Save it without a password.';
      throw new RowpipeError('MALFORMED_INPUT', 'the file is encrypted', { source, hint });
    }
    if (!entry.canDecodeFileData()) {
      const message = `${path} is packed by an unknown method (${entry.compressionMethod})`;
      throw new RowpipeError('MALFORMED_INPUT', message, { source, hint: 'Pack it with Deflate, or unpack it first.' });
    }
    const { crc32, createInflateRaw } = await import('node:zlib');
    let chunks: AsyncIterable<Buffer> = this.#packed(entry);
    if (entry.compressionMethod === DEFLATED) {
      const packed = Readable.from(chunks, { objectMode: false });
      // A failure reaches the loop below, through the stream that it destroys.
      chunks = pipeline(packed, createInflateRaw({ chunkSize: CHUNK_SIZE }), () => {});
    }
    let size = 0;
    let checksum = 0;
    try {
      for await (const chunk of chunks) {
        this.#signal.throwIfAborted();
        size += chunk.length;
        if (size > entry.uncompressedSize) throw damaged(source, `${path} is larger than it claims`);
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw this.#signal.aborted ? error : failureOf(source, error);
    }
    if (checksum !== entry.crc32) throw damaged(source, `${path} fails its checksum`);
  }
}
