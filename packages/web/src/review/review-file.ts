import { type FileHandle, open } from 'node:fs/promises';
import type { Row } from '@rowpipe/core';
import type { CellText, ProblemView } from '../api/views.ts';

export const ROWS_A_PAGE = 200;

/** A start and a length, in bytes. */
export type Span = readonly [number, number];

/** The line of a row, and then its cells as the file has them. */
export type StoredRow = readonly [number | null, ...CellText[]];

/** What a check found for a bad or changed row. A row that became several has a chain of these. */
export interface RowDetails {
  readonly problems?: readonly ProblemView[];
  readonly before?: Row;
  readonly previous?: Span;
}

/** Where the parts of a review's file are. A stored format. */
export interface ReviewIndex {
  /** JSON lists of `ROWS_A_PAGE` rows each. */
  readonly pages: readonly Span[];
  /** A byte for each row: its position in `ROW_STATUSES`. */
  readonly statuses: Span;
  /** Two doubles for each row up to the last that has details: their span. */
  readonly details: Span;
  /** For each cause, its rows as 32-bit integers. */
  readonly causes: readonly Span[];
  /** The stored rows that would be deleted, packed. */
  readonly deleted: Span;
}

/** The one file that holds a check's rows and findings. It is only appended to, and is read by spans. */
export class ReviewFile {
  readonly #file: FileHandle;
  #pending: Buffer[] = [];
  #size = 0;
  #writing: Promise<unknown> = Promise.resolve();

  static async open(path: string, flags: 'ax' | 'r'): Promise<ReviewFile> {
    return new ReviewFile(await open(path, flags));
  }

  private constructor(file: FileHandle) {
    this.#file = file;
  }

  /** The bytes reach the disk at the next `flush`. */
  append(data: string | ArrayBufferView): Span {
    const bytes =
      typeof data === 'string' ? Buffer.from(data) : Buffer.from(data.buffer, data.byteOffset, data.byteLength);
    this.#pending.push(bytes);
    this.#size += bytes.length;
    return [this.#size - bytes.length, bytes.length];
  }

  async flush(): Promise<void> {
    const bytes = Buffer.concat(this.#pending.splice(0));
    if (bytes.length > 0) this.#writing = this.#writing.then(() => this.#file.appendFile(bytes));
    await this.#writing;
  }

  /** In a buffer of its own, which typed arrays of any alignment can view. */
  async read([start, length]: Span): Promise<Buffer> {
    const bytes = Buffer.allocUnsafeSlow(length);
    await this.#file.read(bytes, 0, length, start);
    return bytes;
  }

  close(): Promise<void> {
    return this.#file.close();
  }
}
