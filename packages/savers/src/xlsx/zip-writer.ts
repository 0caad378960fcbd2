import { PassThrough, type Readable } from 'node:stream';
import type { ZipFile } from 'yazl';

/** Level 3 packs sheet XML nearly as small as the usual 6, in under half the time. */
const COMPRESSION = { compressionLevel: 3 };

/** Writes a zip file as its parts come. A slow target slows the caller. */
export class ZipWriter {
  readonly #zip: ZipFile;
  readonly #output: Readable;
  /** Settles when the last byte is written, or writing has failed. */
  readonly #copied: Promise<void>;
  #part: PassThrough | undefined;
  #wake: (() => void) | undefined;
  #stopped = false;

  static async create(write: (bytes: Buffer) => Promise<void>): Promise<ZipWriter> {
    const { default: yazl } = await import('yazl');
    return new ZipWriter(new yazl.ZipFile(), write);
  }

  private constructor(zip: ZipFile, write: (bytes: Buffer) => Promise<void>) {
    this.#zip = zip;
    const output = zip.outputStream as Readable;
    this.#output = output;
    zip.on('error', (error) => output.destroy(error));
    this.#copied = (async () => {
      for await (const bytes of output) await write(bytes);
    })();
    const stop = (): void => {
      this.#stopped = true;
      this.#wake?.();
    };
    this.#copied.then(stop, stop);
  }

  /** Ends the part before, and starts the next. */
  startPart(path: string): void {
    this.#part?.end();
    this.#part = new PassThrough();
    this.#part.on('drain', () => this.#wake?.());
    this.#zip.addReadStream(this.#part, path, COMPRESSION);
  }

  /** Adds to the current part. */
  async write(text: string): Promise<void> {
    if (!this.#stopped && !this.#part?.write(text)) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    if (this.#stopped) await this.#copied;
  }

  /** Adds the last parts, and waits until the target has everything. */
  async finish(parts: Readonly<Record<string, string>>): Promise<void> {
    this.#part?.end();
    for (const [path, text] of Object.entries(parts)) this.#zip.addBuffer(Buffer.from(text), path, COMPRESSION);
    this.#zip.end();
    await this.#copied;
  }

  abort(): void {
    this.#part?.destroy();
    this.#output.destroy();
  }
}
