import { ANY_CELL, type BlockBatch, type CellRule, type ReadBatch } from '@rowpipe/core';
import type { Layout } from './layout.ts';
import { LazyBatch } from './lazy-batch.ts';

/** More text than this is a record too long for a regular expression's stack. */
const MOST_TEXT = 2 ** 20;

/** With more than this share of records breaking a rule, making every row is no slower. */
const MOST_ODD = 0.2;

const escaped = (text: string): string =>
  text.replace(/[^\w]/g, (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, '0')}`);

function cellPattern({ takes, nullable, empty }: CellRule, delimiter: string): string {
  const repeat = `{1,${Number.isFinite(takes) ? takes : ''}}`;
  // An apostrophe may be a formula's escape, and one loader takes the bare word NULL for null.
  const forms =
    typeof takes === 'string'
      ? [takes, `"(?:${takes})"`]
      : [`(?!'|NULL)[^${delimiter}"\\r\\n\\0]${repeat}`, `"(?!')(?:[^"\\0]|"")${repeat}"`];
  return `(?:${[...forms, ...(empty ? ['""'] : []), ...(nullable ? [''] : [])].join('|')})`;
}

/** Matches a record that the collector would pass without a word, and whose cells keep the rules. */
function recordPattern({ dialect, headerCells }: Layout, rules: readonly CellRule[], lineEnd: string): RegExp {
  const delimiter = escaped(dialect.delimiter);
  const header = headerCells[0] ? [escaped(headerCells[0])] : [];
  const remarkable = `"?(?:${[...header, '[Gg][Rr][Aa][Nn][Dd] ', '[Tt][Oo][Tt][Aa][Ll]'].join('|')})|${delimiter}*[\\r\\n]`;
  return new RegExp(
    `(?!${remarkable})${rules.map((rule) => cellPattern(rule, delimiter)).join(delimiter)}${lineEnd}`,
    'y',
  );
}

export const canCutBlocks = ({ dialect: { delimiter, quote, comment, nullTokens }, names }: Layout): boolean =>
  /^[,;\t|]$/.test(delimiter) &&
  quote === '"' &&
  comment === undefined &&
  !nullTokens &&
  names.length > 1 &&
  names.length <= 500;

/**
 * Finds the records that a bulk loader can take as they are, with one regular expression made from its rules.
 * Measured against making rows, to whose results its tests hold it.
 */
export class BlockCutter {
  readonly #layout: Layout;
  readonly #parse: (text: string, line: number) => ReadBatch;
  #rules: readonly CellRule[] | undefined;
  #pattern = /$^/y;
  /** The same for any cells at all. */
  #loose: RegExp | undefined;
  #lineEnd: string | undefined;

  constructor(layout: Layout, parse: (text: string, line: number) => ReadBatch) {
    this.#layout = layout;
    this.#parse = parse;
  }

  /** The plain records at the start of a text, if nearly all of them keep the rules, and where they end. */
  cut(
    text: string,
    line: number,
    rules: readonly CellRule[],
  ): { batch: ReadBatch & BlockBatch; end: number } | undefined {
    if (text.length > MOST_TEXT || !text.isWellFormed()) return undefined;
    this.#lineEnd ??= text[text.indexOf('\n') - 1] === '\r' ? '\r\n' : '\n';
    if (rules !== this.#rules) this.#pattern = recordPattern(this.#layout, rules, this.#lineEnd);
    this.#rules = rules;
    const pattern = this.#pattern;
    const ends: number[] = [];
    const odd: number[] = [];
    let end = 0;
    for (;;) {
      for (pattern.lastIndex = end; pattern.test(text); ends.push(end)) end = pattern.lastIndex;
      if (odd.length > 2 + ends.length * MOST_ODD) return undefined;
      // Most often it is the text's last record, which is not whole.
      if (!text.includes('\n', end)) break;
      this.#loose ??= recordPattern(
        this.#layout,
        rules.map(() => ANY_CELL),
        this.#lineEnd,
      );
      this.#loose.lastIndex = end;
      if (!this.#loose.test(text)) break;
      end = this.#loose.lastIndex;
      odd.push(ends.push(end) - 1);
    }
    // A few records are not worth a turn of the loader, when the rest of the text goes as rows.
    if (end * 2 < text.length) return undefined;
    const csv = {
      count: ends.length,
      ends,
      odd,
      text: text.slice(0, end),
      delimiter: this.#layout.dialect.delimiter,
      lineEnd: this.#lineEnd,
      rules,
    };
    return { end, batch: new LazyBatch(csv, line, this.#layout.source, this.#parse) };
  }
}
