import type { Row } from '@rowpipe/core';
import { sampleRows } from './sample-rows.ts';

const PIECE = 100;

/** Sample rows in pieces, made as they are asked for, with a record of how far they were taken. */
export class Feed implements AsyncIterable<readonly Row[]> {
  taken = 0;
  open = false;
  readonly #count: number;
  readonly #atEnd: (() => Promise<void>) | undefined;

  /** `atEnd` comes between the last row and the end, and may throw or wait. */
  constructor(count: number, atEnd?: () => Promise<void>) {
    this.#count = count;
    this.#atEnd = atEnd;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<readonly Row[]> {
    this.open = true;
    try {
      while (this.taken < this.#count) {
        const rows = sampleRows(Math.min(PIECE, this.#count - this.taken), this.taken);
        this.taken += rows.length;
        yield rows;
      }
      await this.#atEnd?.();
    } finally {
      this.open = false;
    }
  }
}
