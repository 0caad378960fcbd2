import { type Awaitable, RowpipeError } from '@rowpipe/core';

/** How a file is written, once options and detection have settled it. */
export interface CsvDialect {
  readonly delimiter: string;
  readonly quote: string | false;
  /** Unset where quotes are doubled. */
  readonly escape?: string;
  readonly lineEnd?: string;
  readonly comment?: string;
  readonly trim?: boolean;
  readonly nullTokens?: readonly string[];
}

/** Where a parser's text is from, and its limits. */
export interface ParseInput {
  readonly source: string;
  /** The line on which the text starts. */
  readonly firstLine: number;
  readonly maxRecordSize: number;
  readonly maxColumns: number;
  /** The number of columns, once the header is known. */
  readonly columns?: number;
}

/** Some cell starts with an apostrophe or an equals sign, as in `'=1+1` and `="007"`, which may have to come off. */
export const FORMULA_SIGN = 1;
/** A cell starts with a quoted word and goes on after it, as in `"Big" Joe`. It was read as it stands. */
export const STRAY_QUOTE = 2;
/** A quote opens a cell and is not closed at the end of one, so the cells cannot be told apart for sure. */
export const OPEN_QUOTE = 4;
/** Some cell is null by a token, so the record is not an empty one. */
export const NULL_TOKEN = 8;
/** A quoted cell holds what look like whole rows. */
export const HOLDS_ROWS = 16;

export type Cells = (string | null)[];

export interface RecordSink {
  /** Takes the first `count` of `cells`, a list that the parser will use again. `marks` is a sum of the flags above. */
  record(cells: Cells, count: number, line: number, marks: number): void;
}

/** Splits text into records. An unquoted empty cell is null, and an empty line is a record of one such cell. */
export interface CsvParser {
  write(text: string): Awaitable<void>;
  end(): Awaitable<void>;
}

export const QUOTE_ADVICE = {
  hint: 'Close the quote, or set quote or escape to what the file uses.',
  facts: { options: ['quote', 'escape'] },
};

export function unclosedQuote({ source }: ParseInput, line: number): RowpipeError {
  return new RowpipeError('MALFORMED_INPUT', 'a quote opens here and is never closed', {
    source,
    line,
    ...QUOTE_ADVICE,
  });
}

export function recordTooLong({ source, maxRecordSize }: ParseInput, line: number): RowpipeError {
  return new RowpipeError('LIMIT_EXCEEDED', `the record is longer than ${maxRecordSize} characters`, {
    source,
    line,
    hint: 'Look for a quote that is not closed, or raise maxRecordSize.',
  });
}
