import { exactNumber, type Row } from '@rowpipe/core';
import { type RowMaker, rowMaker } from '@rowpipe/readers/header';

const SPACES = '[ \\t]*';
const CHARACTERS = String.raw`[^"\\\0-\x1f]*`;
const ESCAPED_STRING = String.raw`"${CHARACTERS}(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})${CHARACTERS})+"`;
const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?`;
/** Captures a string without escapes, or else any other scalar. No text matches in two ways, so failing is quick. */
const VALUE = `(?:"(${CHARACTERS})"|(null|${NUMBER}|true|false|${ESCAPED_STRING}))`;

const MOST_KEYS = 100;
const LONGEST_KEY = 200;
/** Compiling a pattern costs about as much as parsing this many records. */
const MISSES_BEFORE_COMPILING = 200;

const escapePattern = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

function valueOfToken(token: string): unknown {
  const first = token.charCodeAt(0);
  if (first === 0x6e) return null;
  return first >= 0x2d && first <= 0x39 ? exactNumber(token) : JSON.parse(token);
}

/**
 * The fast path for records that have the same keys in the same order, and no nested values. One regular expression
 * checks a record's grammar and cuts out its values. Measured against `JsonRecord`, which reads all other records.
 */
export class FlatRecords {
  /** The position after the record that `read` gave last. */
  end = 0;
  #pattern: RegExp | undefined;
  #make: RowMaker = () => ({});
  #cells: unknown[] = [];
  #misses = 0;
  #compileAt = MISSES_BEFORE_COMPILING;

  /** The record that starts at a position, if it has the known keys and lies on one line. */
  read(text: string, start: number): Row | undefined {
    const pattern = this.#pattern;
    if (!pattern) return undefined;
    pattern.lastIndex = start;
    const match = pattern.exec(text);
    if (!match) return undefined;
    const cells = this.#cells;
    for (let index = 0; index < cells.length; index++) {
      cells[index] = match[2 * index + 1] ?? valueOfToken(match[2 * index + 2]);
    }
    this.end = pattern.lastIndex;
    return this.#make(cells);
  }

  /** Takes a flat record that was read the slow way. Its keys become the known ones now and then, ever more rarely. */
  learn(row: Row): void {
    if (++this.#misses < this.#compileAt) return;
    this.#compileAt *= 2;
    const keys = Object.keys(row);
    if (keys.length > MOST_KEYS || keys.some((key) => key.length > LONGEST_KEY)) return;
    const members = keys.map((key) => ['', escapePattern(JSON.stringify(key)), ':', VALUE, ''].join(SPACES));
    this.#pattern = new RegExp(`\\{${members.join(',')}\\}`, 'y');
    this.#make = rowMaker(keys);
    this.#cells = keys.map(() => null);
  }
}
