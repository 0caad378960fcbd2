import type { BlockBatch, CellRule, CsvBlock, ReadBatch } from '@rowpipe/core';
import type { Layout } from './layout.ts';

/** More text than this is a record too long for a regular expression's stack. */
const MOST_TEXT = 2 ** 20;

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
  #lineEnd: string | undefined;

  constructor(layout: Layout, parse: (text: string, line: number) => ReadBatch) {
    this.#layout = layout;
    this.#parse = parse;
  }

  /** The records at the start of a text that keep the rules, if any do, and where they end. */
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
    let count = 0;
    let end = 0;
    for (pattern.lastIndex = 0; pattern.test(text); count++) end = pattern.lastIndex;
    // A few records are not worth a turn of the loader, when the rest of the text goes as rows.
    if (end * 2 < text.length) return undefined;
    const csv = {
      count,
      text: text.slice(0, end),
      delimiter: this.#layout.dialect.delimiter,
      lineEnd: this.#lineEnd,
      rules,
    };
    return { end, batch: lazyBatch(csv, line, this.#layout.source, this.#parse) };
  }
}

function lazyBatch(
  csv: CsvBlock,
  line: number,
  source: string,
  parse: (text: string, line: number) => ReadBatch,
): ReadBatch & BlockBatch {
  let made: ReadBatch | undefined;
  const batch = (): ReadBatch => {
    made ??= parse(csv.text, line);
    return made;
  };
  return {
    csv,
    source,
    get rows() {
      return batch().rows;
    },
    get lines() {
      return batch().lines;
    },
  };
}
