import type { Hash } from 'node:crypto';
import type { ReadBatch, Reader } from '@rowpipe/core';
import { storedText } from './stored-text.ts';

/** A hash of a source's first rows. */
export interface RowsRead {
  readonly rows: number;
  readonly hash: string;
  /** The source had no more. */
  readonly all: boolean;
}

/** Recognises a stream or a database query, which has no fingerprint, by a hash of the rows that a checkpoint covers. */
export class RowDigest {
  readonly #hash: Hash;
  readonly #chunkSize: number;
  readonly #expected: RowsRead | undefined;
  readonly #changed: () => Error;
  /** At the end of each chunk that is read and not yet committed, and at the end of the source. */
  readonly #marks: RowsRead[] = [];
  #rows = 0;

  constructor(hash: Hash, chunkSize: number, expected: RowsRead | undefined, changed: () => Error) {
    this.#hash = hash;
    this.#chunkSize = chunkSize;
    this.#expected = expected;
    this.#changed = changed;
  }

  /** A reader that fails before it gives a row beyond the checkpoint, if the rows up to there differ. */
  watch<T>(reader: Reader<T>, finished: boolean): Reader<T> {
    return { read: (context) => this.#batches(reader.read(context), finished) };
  }

  async *#batches<T>(batches: AsyncIterable<ReadBatch<T>>, finished: boolean): AsyncGenerator<ReadBatch<T>> {
    for await (const batch of batches) {
      this.#add(batch.rows);
      // A finished run takes only the first batch, so all the checking comes before that.
      if (!finished) yield batch;
      else if (!this.#expected?.all && this.#rows >= (this.#expected?.rows ?? 0)) return;
    }
    this.#mark(true);
  }

  #add(rows: readonly unknown[]): void {
    for (let start = 0; start < rows.length; ) {
      const part = rows.slice(start, start + this.#chunkSize - (this.#rows % this.#chunkSize));
      this.#hash.update(`${storedText(part).slice(1, -1)},`);
      start += part.length;
      this.#rows += part.length;
      if (this.#rows % this.#chunkSize === 0) this.#mark(false);
    }
  }

  #mark(all: boolean): void {
    const mark = { rows: this.#rows, hash: this.#hash.copy().digest('hex'), all };
    const expected = this.#expected;
    const due = expected && (mark.rows === expected.rows || (mark.rows < expected.rows ? all : expected.all));
    if (due && mark.hash !== expected.hash) throw this.#changed();
    this.#marks.push(mark);
  }

  /** What was read for the first `chunks` chunks; for a finished run, everything. */
  upTo(chunks: number, finished: boolean): RowsRead | undefined {
    const rows = finished ? Number.POSITIVE_INFINITY : chunks * this.#chunkSize;
    const last = this.#marks.findLastIndex((mark) => mark.rows <= rows);
    this.#marks.splice(0, Math.max(0, last));
    return last < 0 ? undefined : this.#marks[0];
  }
}
