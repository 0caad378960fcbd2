import type { Row } from '@rowpipe/core';
import { stopTable, writeUtf8 } from '@rowpipe/text/utf8';

const QUOTE = 0x22;
const OPEN = 0x7b;
const CLOSE = 0x7d;
/** Past this length, `JSON.stringify` and a native copy are faster than a loop. */
const LONG_TEXT = 256;
const LEAST_CAPACITY = 16 * 1024;
/** What JSON may have to escape: quotes, backslashes, control characters and surrogates. */
const ESCAPED = stopTable('"\\').fill(1, 0, 0x20).fill(1, 0xd800, 0xe000);
const NOTHING = stopTable('');

/** A field's `,"name":` in UTF-8, as 32-bit words, which are copied four times as fast as bytes. */
interface Label {
  readonly name: string;
  readonly length: number;
  readonly words: Int32Array;
}

function labelOf(name: string): Label {
  const bytes = Buffer.from(`,${JSON.stringify(name)}:`);
  const padded = Buffer.concat([bytes], bytes.length + 3);
  const words = Int32Array.from({ length: padded.length >> 2 }, (_, at) => padded.readInt32LE(4 * at));
  return { name, length: bytes.length, words };
}

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * The fast path: writes flat rows as UTF-8 without making their JSON as a string first. Measured against
 * `JSON.stringify` for each row and `Buffer.from` for each batch.
 */
export class JsonBytes {
  length = 0;
  #bytes = Buffer.allocUnsafe(LEAST_CAPACITY);
  #view = viewOf(this.#bytes);
  /** Those of the last row, by position. */
  readonly #labels: Label[] = [];

  /** Hands over what was written, and starts afresh. */
  take(): Buffer {
    const written = Buffer.from(this.#bytes.subarray(0, this.length));
    this.length = 0;
    return written;
  }

  text(text: string): void {
    const { length } = text;
    const bytes = this.#reserve(this.length + length * 3);
    if (length < 16) this.length = writeUtf8(text, length, bytes, this.length, NOTHING);
    else this.length += bytes.write(text, this.length);
  }

  /** Writes a plain object of text, ordinary numbers, booleans and null. For anything else it writes nothing. */
  flatRow(row: unknown): boolean {
    if (typeof row !== 'object' || row === null || Object.getPrototypeOf(row) !== Object.prototype) return false;
    const start = this.length;
    const labels = this.#labels;
    let position = 0;
    for (const name in row) {
      const value = (row as Row)[name];
      if (value === undefined) continue;
      if (labels[position]?.name !== name) labels[position] = labelOf(name);
      this.#label(labels[position++]);
      if (typeof value === 'string') {
        this.#string(value);
      } else if (value === null || typeof value === 'boolean' || (Number.isFinite(value) && !Object.is(value, -0))) {
        this.text(`${value}`);
      } else {
        this.length = start;
        return false;
      }
    }
    if (position === 0) return false;
    const bytes = this.#reserve(this.length + 1);
    bytes[start] = OPEN;
    bytes[this.length++] = CLOSE;
    return true;
  }

  #label({ words, length }: Label): void {
    const at = this.length;
    this.#reserve(at + length + 3);
    const view = this.#view;
    for (let index = 0; index < words.length; index++) view.setInt32(at + 4 * index, words[index], true);
    this.length = at + length;
  }

  #string(text: string): void {
    const { length } = text;
    const at = this.length;
    const bytes = this.#reserve(at + LONG_TEXT * 3 + 2);
    const end = length > LONG_TEXT ? -1 : writeUtf8(text, length, bytes, at + 1, ESCAPED);
    if (end < 0) {
      this.text(JSON.stringify(text));
      return;
    }
    bytes[at] = QUOTE;
    bytes[end] = QUOTE;
    this.length = end + 1;
  }

  #reserve(size: number): Buffer {
    if (size > this.#bytes.length) {
      this.#bytes = Buffer.concat([this.#bytes], 2 * size);
      this.#view = viewOf(this.#bytes);
    }
    return this.#bytes;
  }
}
