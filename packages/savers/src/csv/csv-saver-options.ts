import { checkOptions, invalidOption, is, type OptionChecks } from '@rowpipe/core';
import { COLUMN_OPTIONS, type ColumnOptions } from '@rowpipe/savers/columns';
import { FILE_OPTIONS, type FileSaverOptions } from '@rowpipe/savers/file';

export interface CsvSaverOptions extends FileSaverOptions, ColumnOptions {
  /** `false` leaves the header out. */
  readonly header?: boolean;
  /** What separates cells. By default a tab in a `.tsv` or `.tab` file, and otherwise a comma. */
  readonly delimiter?: string;
  /** The character around cells that need it. Default `"`. With `false`, a cell that needs it rejects its row. */
  readonly quote?: string | false;
  /** The character before a quote inside a quoted cell. By default the quote is doubled. */
  readonly escape?: string;
  /** Quotes every cell that is not null. */
  readonly quoteAll?: boolean;
  /** What ends a row. Default LF. */
  readonly lineEnd?: '\n' | '\r\n' | '\r';
  /** What to write for null, such as `\N`. Text that equals it is quoted. By default nothing. */
  readonly nullToken?: string;
  /** Adds to the file if it exists, in the order of its header and with its delimiter and line ends. */
  readonly append?: boolean;
  /** `false` writes text that a spreadsheet would run as a formula as it is, without a `'` before it. */
  readonly escapeFormulas?: boolean;
  /** The most characters that a column's cells may have, by column name. A longer one rejects its row. */
  readonly maxLengths?: Readonly<Record<string, number>>;
}

const matching = (expected: string, pattern: RegExp) =>
  is.check(expected, (value) => typeof value === 'string' && pattern.test(value));

export const CSV_SAVER_OPTIONS: OptionChecks<CsvSaverOptions> = {
  ...FILE_OPTIONS,
  ...COLUMN_OPTIONS,
  header: is.boolean,
  delimiter: matching('text without a line end', /^[^\r\n]+$/),
  quote: is.either(matching('one character', /^[^\r\n]$/), is.oneOf(false)),
  escape: matching('one character', /^[^\r\n]$/),
  quoteAll: is.boolean,
  lineEnd: is.oneOf('\n', '\r\n', '\r'),
  nullToken: matching('text without a line end', /^[^\r\n]*$/),
  append: is.boolean,
  escapeFormulas: is.boolean,
  maxLengths: is.check(
    'an object with a whole number for each column',
    (limits) => is.object.accepts(limits) && is.listOf(is.integer(0)).accepts(Object.values(limits as object)),
  ),
};

export function checkSaverOptions(options: CsvSaverOptions): void {
  checkOptions('csvSaver', options, CSV_SAVER_OPTIONS);
  const { delimiter, quote = '"', nullToken } = options;
  if (quote === false && options.quoteAll)
    throw invalidOption('csvSaver', 'quoteAll needs a quote', undefined, { option: 'quoteAll' });
  if (quote && delimiter?.includes(quote))
    throw invalidOption('csvSaver', 'delimiter must not hold the quote', undefined, { option: 'delimiter' });
  if ((quote && nullToken?.includes(quote)) || nullToken?.includes(delimiter ?? ',')) {
    throw invalidOption('csvSaver', 'nullToken must hold neither the delimiter nor the quote', undefined, {
      option: 'nullToken',
    });
  }
}
