import type { Row } from '@rowpipe/core';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN = 0x7b;
const CLOSE = 0x7d;
/** Past this length, `JSON.stringify` and a native copy are faster than a loop. */
const LONG_TEXT = 256;
const LEAST_CAPACITY = 16 * 1024;

/**
 * The fast lane: writes flat rows as UTF-8 without making their JSON as a string first. Measured against
 * `JSON.stringify` for each row and `Buffer.from` for each batch.
 */
export class JsonBytes {
  length = 0;
  #bytes = Buffer.allocUnsafe(LEAST_CAPACITY);
  /** The last row's field names, and each as `,"name":`. */
  readonly #names: string[] = [];
  readonly #labels: Buffer[] = [];

  /** Hands over what was written, and starts afresh. */
  take(): Buffer {
    const written = this.#bytes.subarray(0, this.length);
    this.#bytes = Buffer.allocUnsafe(Math.ceil(this.length * 1.1) + LEAST_CAPACITY);
    this.length = 0;
    return written;
  }

  ascii(text: string): void {
    const bytes = this.#reserve(text.length);
    let at = this.length;
    for (let index = 0; index < text.length; index++) bytes[at++] = text.charCodeAt(index);
    this.length = at;
  }

  text(text: string): void {
    const bytes = this.#reserve(text.length * 3);
    this.length += bytes.write(text, this.length);
  }

  /** Writes a plain object of text, ordinary numbers, booleans and null. For anything else it writes nothing. */
  flatRow(row: unknown): boolean {
    if (typeof row !== 'object' || row === null || Object.getPrototypeOf(row) !== Object.prototype) return false;
    const start = this.length;
    let position = 0;
    for (const name in row) {
      const value = (row as Row)[name];
      if (value === undefined) continue;
      this.#label(name, position++);
      if (typeof value === 'string') {
        this.#string(value);
      } else if (value === null || typeof value === 'boolean' || (Number.isFinite(value) && !Object.is(value, -0))) {
        this.ascii(String(value));
      } else {
        this.length = start;
        return false;
      }
    }
    if (position === 0) return false;
    const bytes = this.#reserve(1);
    bytes[start] = OPEN;
    bytes[this.length++] = CLOSE;
    return true;
  }

  #label(name: string, position: number): void {
    if (this.#names[position] !== name) {
      this.#names[position] = name;
      this.#labels[position] = Buffer.from(`,${JSON.stringify(name)}:`);
    }
    const label = this.#labels[position];
    const bytes = this.#reserve(label.length);
    let at = this.length;
    for (let index = 0; index < label.length; index++) bytes[at++] = label[index];
    this.length = at;
  }

  #string(text: string): void {
    const { length } = text;
    let index = 0;
    if (length <= LONG_TEXT) {
      const bytes = this.#reserve(length * 3 + 2);
      let at = this.length;
      bytes[at++] = QUOTE;
      for (; index < length; index++) {
        const code = text.charCodeAt(index);
        if (code < 0x80) {
          if (code < 0x20 || code === QUOTE || code === BACKSLASH) break;
          bytes[at++] = code;
        } else if (code < 0x800) {
          bytes[at++] = 0xc0 | (code >> 6);
          bytes[at++] = 0x80 | (code & 0x3f);
        } else {
          if ((code & 0xf800) === 0xd800) break;
          bytes[at++] = 0xe0 | (code >> 12);
          bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
          bytes[at++] = 0x80 | (code & 0x3f);
        }
      }
      if (index === length) {
        bytes[at++] = QUOTE;
        this.length = at;
        return;
      }
    }
    this.text(JSON.stringify(text));
  }

  #reserve(size: number): Buffer {
    if (this.length + size > this.#bytes.length) {
      const grown = Buffer.allocUnsafe(Math.max(this.length + size, this.#bytes.length * 2));
      this.#bytes.copy(grown, 0, 0, this.length);
      this.#bytes = grown;
    }
    return this.#bytes;
  }
}
