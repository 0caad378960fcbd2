import { checkOptions, invalidOption, is, type OptionChecks } from '@rowpipe/core';
import { SOURCE_FILE_OPTIONS, type SourceFileOptions } from '@rowpipe/files/disks';
import { HEADER_OPTIONS, type HeaderOptions } from '@rowpipe/readers/header';
import { TEXT_OPTIONS, type TextOptions } from '@rowpipe/readers/text';

export interface CsvReaderOptions extends SourceFileOptions, TextOptions, HeaderOptions {
  /** What separates cells. By default comma, semicolon, tab or pipe, whichever the file uses. */
  readonly delimiter?: string;
  /** The character around cells that hold delimiters or line ends, or `false` for none. Default `"`. */
  readonly quote?: string | false;
  /** The character before a quote inside a quoted cell. By default the quote is doubled. */
  readonly escape?: string;
  /** The only thing that ends a row. By default LF, CRLF and CR all do. */
  readonly lineEnd?: '\n' | '\r\n' | '\r';
  /** Lines that start with this are left out. */
  readonly comment?: string;
  /** Takes off the spaces around cells. By default only in a file that has a space after every delimiter. */
  readonly trim?: boolean;
  /** Words that mean null when they are not quoted, such as `NULL` or `\N`. An unquoted empty cell always does. */
  readonly nullTokens?: readonly string[];
  /** `false` keeps the `'` that `csvSaver` puts before text that a spreadsheet would run, and `="007"` as it is. */
  readonly escapeFormulas?: boolean;
  /** What becomes of a row with more cells than columns: `reject` (default), or `cut`, which drops the surplus. */
  readonly longRows?: 'reject' | 'cut';
  /** What becomes of a row of nothing but delimiters: `skip` (default), or `keep`, as a row of nulls. */
  readonly emptyRows?: 'skip' | 'keep';
  /** The most characters that a column's cells may have, by column name. A longer one rejects its row. */
  readonly maxLengths?: Readonly<Record<string, number>>;
  /** The most characters in one record. Default 32 × 1024 × 1024. */
  readonly maxRecordSize?: number;
}

export const DEFAULT_MAX_RECORD_SIZE = 32 * 1024 * 1024;

const isText = is.check('text without a line end', (value) => typeof value === 'string' && /^[^\r\n]+$/.test(value));
const isCharacter = is.check('one character', (value) => isText.accepts(value) && (value as string).length === 1);

export const CSV_READER_OPTIONS: OptionChecks<CsvReaderOptions> = {
  ...SOURCE_FILE_OPTIONS,
  ...TEXT_OPTIONS,
  ...HEADER_OPTIONS,
  delimiter: isText,
  quote: is.either(
    isCharacter,
    is.check('false', (value) => value === false),
  ),
  escape: isCharacter,
  lineEnd: is.oneOf('\n', '\r\n', '\r'),
  comment: isText,
  trim: is.boolean,
  nullTokens: is.listOf(is.string),
  escapeFormulas: is.boolean,
  longRows: is.oneOf('reject', 'cut'),
  emptyRows: is.oneOf('skip', 'keep'),
  maxLengths: is.check(
    'an object with a whole number for each column',
    (value) => is.object.accepts(value) && Object.values(value as object).every(is.integer(0).accepts),
  ),
  maxRecordSize: is.integer(1),
};

export function checkReaderOptions(options: CsvReaderOptions): void {
  checkOptions('csvReader', options, CSV_READER_OPTIONS);
  const { delimiter, quote = '"', comment } = options;
  for (const [name, text] of Object.entries({ delimiter, comment })) {
    if (quote && text?.includes(quote)) throw invalidOption('csvReader', `${name} must not hold the quote`);
  }
}
