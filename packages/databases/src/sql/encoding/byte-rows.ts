import { codeAt } from '@rowpipe/core';

const FIRST_BYTES = 16 * 1024;
/** A buffer that one huge row has blown up beyond this is not kept for the next rows. */
const MOST_KEPT_BYTES = 8 * 1024 * 1024;
/** Up to this length, a loop over the characters beats the call into `Buffer.write`. */
export const SHORT_TEXT = 48;

/** A growing buffer of rows, for loaders that read bytes. Call `reserve` before writing to `bytes` or `view`. */
export class ByteRows {
  bytes = Buffer.allocUnsafeSlow(FIRST_BYTES);
  view = new DataView(this.bytes.buffer);
  /** How many bytes are written. */
  size = 0;
  protected count = 0;
  protected rowStart = 0;

  reserve(more: number): void {
    if (this.size + more > this.bytes.length) this.#resize(Math.max(this.size + more, this.bytes.length * 2));
  }

  #resize(capacity: number): void {
    const bytes = Buffer.allocUnsafeSlow(capacity);
    this.bytes.copy(bytes, 0, 0, this.size);
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  /** Appends text as UTF-8. Gives false, and appends nothing, if it has half of a character. */
  appendText(text: string): boolean {
    const { length } = text;
    if (length > SHORT_TEXT) return this.#appendAnyText(text);
    this.reserve(length * 2);
    const { bytes, view } = this;
    let at = this.size;
    let index = 0;
    for (; index + 4 <= length; index += 4, at += 4) {
      const a = codeAt(text, index);
      const b = codeAt(text, index + 1);
      const c = codeAt(text, index + 2);
      const d = codeAt(text, index + 3);
      if ((a | b | c | d) >= 0x80) break;
      view.setInt32(at, a | (b << 8) | (c << 16) | (d << 24), true);
    }
    for (; index < length; index++) {
      const code = codeAt(text, index);
      if (code < 0x80) {
        bytes[at++] = code;
      } else if (code < 0x800) {
        bytes[at++] = 0xc0 | (code >> 6);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else {
        return this.#appendAnyText(text);
      }
    }
    this.size = at;
    return true;
  }

  #appendAnyText(text: string): boolean {
    if (!text.isWellFormed()) return false;
    this.reserve(text.length < FIRST_BYTES ? text.length * 3 : Buffer.byteLength(text));
    this.size += this.bytes.write(text, this.size);
    return true;
  }

  dropRow(): void {
    this.size = this.rowStart;
  }

  /** A copy of the rows so far, after which the buffer is empty. */
  protected takeBytes(): { count: number; bytes: Buffer } {
    const taken = { count: this.count, bytes: Buffer.from(this.bytes.subarray(0, this.size)) };
    this.size = 0;
    this.count = 0;
    if (this.bytes.length > MOST_KEPT_BYTES) this.#resize(FIRST_BYTES);
    return taken;
  }
}
