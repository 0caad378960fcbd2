import { type FileHandle, open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { pipeline, Readable } from 'node:stream';
import { messageOf, openUnlinked, RowpipeError, toRowpipeError } from '@rowpipe/core';
import type { SourceFile } from '@rowpipe/files/disks';
import type { Entry, ZipFile } from 'yauzl';

const CHUNK_SIZE = 64 * 1024;
const MOST_PARTS = 100_000;
const DEFLATED = 8;

/** The error for a workbook that breaks its format. */
export function damaged(source: string, reason: string, cause?: unknown): RowpipeError {
  return new RowpipeError('MALFORMED_INPUT', `the workbook is damaged: ${reason}`, { source, cause });
}

function failureOf(source: string, error: unknown): RowpipeError {
  if (error instanceof RowpipeError) return error;
  const fromSystem = (error as NodeJS.ErrnoException).syscall !== undefined;
  return fromSystem ? toRowpipeError(error, 'READ_FAILED', { source }) : damaged(source, messageOf(error), error);
}

/** A zip file's directory is at its end, so a stream has to be on disk before any of it can be read. */
async function spool(file: SourceFile): Promise<FileHandle> {
  const noRoom = (error: unknown): never => {
    throw toRowpipeError(error, 'WRITE_FAILED', { source: tmpdir(), hint: 'Set TMPDIR to a folder with room.' });
  };
  const handle = await openUnlinked().catch(noRoom);
  try {
    for await (const chunk of file.chunks) await handle.appendFile(chunk).catch(noRoom);
    return handle;
  } catch (error) {
    await handle.close();
    throw error;
  }
}

async function checkSignature(handle: FileHandle, source: string): Promise<void> {
  const { buffer, bytesRead } = await handle.read(Buffer.alloc(4), 0, 4, 0);
  if (buffer.toString('latin1', 0, 2) === 'PK') return;
  // Both an old workbook and an encrypted new one are OLE compound files.
  if (buffer.readUInt32BE() === 0xd0cf11e0) {
    throw new RowpipeError('MALFORMED_INPUT', 'this is an old .xls workbook, or one encrypted with a password', {
      source,
      hint: 'Save it as .xlsx, without a password.',
    });
  }
  if (bytesRead === 0) throw new RowpipeError('MALFORMED_INPUT', 'the file is empty', { source });
  throw new RowpipeError('MALFORMED_INPUT', 'this is not an XLSX workbook', {
    source,
    hint: 'If it is CSV, XML or HTML under another name, read it as that.',
  });
}

const keyOf = (path: string): string => path.replaceAll('\\', '/').replace(/^\//, '').toLowerCase();

/** The parts of a workbook, which can be read in any order. */
export class Archive {
  readonly name: string;
  readonly #handle: FileHandle;
  readonly #zip: ZipFile;
  readonly #signal: AbortSignal;
  readonly #entries = new Map<string, Entry>();

  private constructor(name: string, handle: FileHandle, zip: ZipFile, signal: AbortSignal) {
    this.name = name;
    this.#handle = handle;
    this.#zip = zip;
    this.#signal = signal;
  }

  static async open(file: SourceFile, signal: AbortSignal): Promise<Archive> {
    const { default: yauzl } = await import('yauzl');
    const handle = await (file.localPath === undefined ? spool(file) : open(file.localPath));
    try {
      await checkSignature(handle, file.name);
      // The descriptor stays ours: yauzl closes it only if the ZipFile is closed.
      const zip = await yauzl.fromFdPromise(handle.fd, { autoClose: false, decodeStrings: false });
      if (zip.entryCount > MOST_PARTS) throw damaged(file.name, `it has ${zip.entryCount} parts`);
      const archive = new Archive(file.name, handle, zip, signal);
      for await (const entry of zip.eachEntry()) archive.#entries.set(keyOf(entry.fileNameRaw.toString()), entry);
      return archive;
    } catch (error) {
      await handle.close();
      throw failureOf(file.name, error);
    }
  }

  has(path: string): boolean {
    return this.#entries.has(keyOf(path));
  }

  /** A part's unpacked size in bytes. Reading fails as soon as the part turns out larger. */
  sizeOf(path: string): number {
    return this.#entry(path).uncompressedSize;
  }

  #entry(path: string): Entry {
    const entry = this.#entries.get(keyOf(path));
    if (!entry) throw damaged(this.name, `it lacks ${path}`);
    return entry;
  }

  async *#packed(entry: Entry): AsyncGenerator<Buffer> {
    const { fileDataStart } = await this.#zip.readLocalFileHeaderPromise(entry, { minimal: true });
    for (let done = 0; done < entry.compressedSize; ) {
      const size = Math.min(CHUNK_SIZE, entry.compressedSize - done);
      const { buffer, bytesRead } = await this.#handle.read(Buffer.allocUnsafe(size), 0, size, fileDataStart + done);
      if (bytesRead === 0) throw damaged(this.name, 'it ends early');
      done += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  /** A part's bytes. They are unpacked here because yauzl's own streams never look at the checksum. */
  async *bytes(path: string): AsyncGenerator<Buffer> {
    const entry = this.#entry(path);
    if (entry.isEncrypted()) {
      const hint = 'Save it without a password.';
      throw new RowpipeError('MALFORMED_INPUT', 'the workbook is encrypted', { source: this.name, hint });
    }
    if (!entry.canDecodeFileData()) throw damaged(this.name, `${path} is packed by an unknown method`);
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
        if (size > entry.uncompressedSize) throw damaged(this.name, `${path} is larger than it claims`);
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw this.#signal.aborted ? error : failureOf(this.name, error);
    }
    if (checksum !== entry.crc32) throw damaged(this.name, `${path} fails its checksum`);
  }

  close(): Promise<void> {
    return this.#handle.close();
  }
}
