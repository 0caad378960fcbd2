import type { Duplex } from 'node:stream';

/** Lets one side push bytes through a stream while the other pulls them as chunks, each at its own pace. */
export class Pump<T> {
  /** Settles when the consumer has asked for its first chunk, or has failed before that. */
  readonly started: Promise<unknown>;
  /** The consumer's result. */
  readonly result: Promise<T>;
  readonly #stream: Duplex;
  #resume: (() => void) | undefined;
  #settled = false;

  constructor(stream: Duplex, consume: (chunks: AsyncIterable<Buffer>) => Promise<T>) {
    this.#stream = stream;
    stream.on('drain', () => this.#resume?.()).on('error', () => {});
    let start: (value?: unknown) => void;
    const asked = new Promise((resolve) => (start = resolve));
    async function* chunks(): AsyncGenerator<Buffer> {
      start();
      yield* stream;
    }
    this.result = (async () => {
      try {
        return await consume(chunks());
      } finally {
        this.#settled = true;
        this.#resume?.();
      }
    })();
    this.started = Promise.race([asked, this.result]);
    this.started.catch(() => {});
  }

  async write(data: string | Uint8Array): Promise<void> {
    if (!this.#settled && !this.#stream.write(data)) await new Promise<void>((resolve) => (this.#resume = resolve));
    if (this.#settled) await this.#checkedResult();
  }

  end(): Promise<T> {
    this.#stream.end();
    return this.#checkedResult();
  }

  /** Makes the consumer's chunks throw. */
  destroy(): void {
    this.#stream.destroy();
  }

  async #checkedResult(): Promise<T> {
    const result = await this.result;
    if (!this.#stream.readableEnded) throw new Error('the disk stopped before the end of the data');
    return result;
  }
}
