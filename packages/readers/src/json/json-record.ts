import { isPlainObject, type Row, showValue } from '@rowpipe/core';
import type { ScannedFile } from '@rowpipe/readers/scanning';
import { hasUnusualNumber, parseExactly } from '@rowpipe/text/json';

const LINE_FEED = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const POINT = 0x2e;
const ZERO = 0x30;
const NINE = 0x39;
const COLON = 0x3a;
const BACKSLASH = 0x5c;
/** Set in a character code, it makes `E` into `e`, and square brackets into braces. */
const FOLD = 0x20;
const E = 0x65;
const OPEN = 0x7b;
const CLOSE = 0x7d;

/** A double holds any number of this many digits. */
const SAFE_DIGITS = 15;

function countKeys(value: object, nested: boolean): number {
  if (!nested) return Array.isArray(value) ? 0 : Object.keys(value).length;
  const members = Array.isArray(value) ? value : Object.values(value);
  let keys = members === value ? 0 : members.length;
  for (const member of members) if (typeof member === 'object' && member !== null) keys += countKeys(member, true);
  return keys;
}

/**
 * Finds where a record ends, and leaves its grammar to `JSON.parse`. On the way it notes the
 * two things that `JSON.parse` would lose, long numbers and repeated keys. Measured against stream-json.
 */
export class JsonRecord {
  /** Line feeds within the record. */
  lines = 0;
  deepest = 0;
  #depth = 0;
  #keys = 0;
  #digits = 0;
  #longNumber = false;
  #inString = false;
  /** 1 when the last piece ended on a backslash. */
  #skip = 0;

  /** Whether a string, list or object has been opened and not closed. */
  get open(): boolean {
    return this.#inString || this.#depth > 0;
  }

  begin(): void {
    this.lines = this.deepest = this.#depth = this.#keys = this.#digits = this.#skip = 0;
    this.#longNumber = this.#inString = false;
  }

  /** Goes on from `from`, and gives the index after the record, or -1 if it runs past `to`. */
  scan(text: string, from: number, to: number): number {
    let at = from + this.#skip;
    let inString = this.#inString;
    let digits = this.#digits;
    while (at < to) {
      let code = text.charCodeAt(at++);
      if (inString) {
        while (code > QUOTE && code !== BACKSLASH && at < to) code = text.charCodeAt(at++);
        if (code === QUOTE) {
          inString = false;
          if (this.#depth === 0) return at;
        } else if (code === BACKSLASH) {
          at++;
        } else if (code === LINE_FEED) {
          // An unclosed quote: stop here, so that the error has its line.
          return at - 1;
        }
      } else if (code === QUOTE) {
        inString = true;
      } else if (code === COLON) {
        this.#keys++;
      } else if (code === COMMA || code <= SPACE) {
        if (this.#depth === 0) return at - 1;
        if (code === LINE_FEED) this.lines++;
        digits = 0;
      } else if (code <= NINE) {
        if ((code >= ZERO || code === POINT) && ++digits > SAFE_DIGITS) this.#longNumber = true;
      } else if ((code | FOLD) === OPEN) {
        if (++this.#depth > this.deepest) this.deepest = this.#depth;
      } else if ((code | FOLD) === CLOSE) {
        if (this.#depth === 0) return at - 1;
        if (--this.#depth === 0) return at;
      } else if ((code | FOLD) === E && digits > 0) {
        this.#longNumber = true;
      }
    }
    this.#skip = at - to;
    this.#inString = inString;
    this.#digits = digits;
    return -1;
  }

  /** The row for the text that was scanned. Throws a `SyntaxError` if that is not JSON. */
  toRow(text: string, file: ScannedFile, line: number): Row {
    const value = JSON.parse(text);
    const unusual = this.deepest > 1 && hasUnusualNumber(text);
    if (!unusual && !this.#longNumber && (this.#keys < 2 || this.#keys === countKeys(value, this.deepest > 1))) {
      return this.deepest > 0 && !Array.isArray(value) ? value : { value };
    }
    const onDuplicate = (key: string): void =>
      file.notice(`the key ${showValue(key)} is in one object twice, and only its last value was kept`, line, {
        code: 'DUPLICATE_JSON_KEY',
        facts: { key },
      });
    const exact = parseExactly(text, onDuplicate, unusual);
    return isPlainObject(exact) ? exact : { value: exact };
  }
}
