import type { Origin, Reject, Row } from '@rowpipe/core';
import type { EncodedRows, RowEncoder } from '@rowpipe/databases/sql';
import type { RowCoercer } from '../columns/row-coercer.ts';
import type { CoercedRow } from '../table-job.ts';
import type { EncodeRow } from './compile-encoder.ts';

const MOST_BYTES = 4_000_000;

/** An engine's encoder, and the function that writes a row to it. */
export interface Encoding {
  readonly encoder: RowEncoder;
  readonly encode: EncodeRow;
}

/**
 * Rows that go to the server together, and are kept until it has acknowledged them. They are encoded for the bulk
 * writer as they come. From the first good row that cannot be, they are coerced for the fallback writer instead.
 */
export class Segment {
  readonly rows: Row[] = [];
  readonly origins: Origin[] = [];
  /** Set by `close`, if all the rows could be encoded. */
  encoded: EncodedRows | undefined;
  readonly #coercer: RowCoercer;
  readonly #mostRows: number;
  #encoding: Encoding | undefined;
  readonly #coerced: CoercedRow[] = [];
  #coercedBytes = 0;

  constructor(coercer: RowCoercer, encoding: Encoding | undefined, mostRows: number) {
    this.#coercer = coercer;
    this.#encoding = encoding;
    this.#mostRows = mostRows;
  }

  get full(): boolean {
    return this.rows.length >= this.#mostRows || (this.#encoding?.encoder.size ?? this.#coercedBytes) >= MOST_BYTES;
  }

  /** Takes a row, or gives its reject if a value does not fit. */
  add(row: Row, origin: Origin): Reject | undefined {
    if (!this.#encoding?.encode(row)) {
      const coerced = this.#coercer.coerce(row, origin);
      if ('problems' in coerced) return coerced;
      if (this.#encoding) this.#stopEncoding();
      this.#coerced.push(coerced);
      for (const cell of coerced.cells) this.#coercedBytes += (cell as string | undefined)?.length ?? 0;
    }
    // V8 stops inlining `push` once a list has changed its kind of items, as each new one does here.
    const at = this.rows.length;
    this.rows[at] = row;
    this.origins[at] = origin;
    return undefined;
  }

  #stopEncoding(): void {
    this.#coercedBytes = this.#encoding?.encoder.size ?? 0;
    this.close();
    this.encoded = undefined;
    this.coerced();
  }

  /** Ends the adding, and frees the encoder for the next segment. */
  close(): void {
    this.encoded = this.#encoding?.encoder.take();
    this.#encoding = undefined;
  }

  coerced(): readonly CoercedRow[] {
    for (let at = this.#coerced.length; at < this.rows.length; at++) {
      this.#coerced.push(this.#coercer.coerce(this.rows[at], this.origins[at]) as CoercedRow);
    }
    return this.#coerced;
  }

  /** Lets go of the rows. A list that the garbage collector has promoted would keep them alive for long. */
  clear(): void {
    this.rows.length = 0;
    this.origins.length = 0;
    this.#coerced.length = 0;
    this.encoded = undefined;
  }
}
