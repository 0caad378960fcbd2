import { RowpipeError } from '@rowpipe/core';
import type { CsvSaverOptions } from './csv-saver-options.ts';

/** The delimiters that `csvReader` detects. */
export const DELIMITERS = ',;\t|';

/** How a file that is appended to is written. */
export interface ExistingTable {
  /** The cells of its first row, unless it has none. */
  readonly firstRow?: readonly string[];
  readonly delimiter?: string;
  readonly lineEnd?: string;
}

export async function existingTable(head: string, options: CsvSaverOptions, source: string): Promise<ExistingTable> {
  const { parse } = await import('csv-parse/sync');
  const [separatorLine = '', declared] = /^sep=(.)(?:\r\n?|\n)/i.exec(head) ?? [];
  const known = options.delimiter ?? declared;
  const { quote = '"' } = options;
  const dialect = {
    quote,
    escape: options.escape ?? (quote || undefined),
    relax_quotes: true,
    skip_empty_lines: true,
    to: 1,
  };
  const firstRowWith = (delimiter: string): string[] | undefined => {
    try {
      return parse(head.slice(separatorLine.length), { ...dialect, delimiter })[0];
    } catch (cause) {
      throw new RowpipeError('MALFORMED_INPUT', 'the first row of the file to append to cannot be read', {
        source,
        cause,
      });
    }
  };
  const [widest] = (known === undefined ? [...DELIMITERS] : [known])
    .map((delimiter) => ({ delimiter, firstRow: firstRowWith(delimiter) }))
    .sort((a, b) => (b.firstRow?.length ?? 0) - (a.firstRow?.length ?? 0));
  const { firstRow } = widest;
  return {
    firstRow,
    delimiter: firstRow && firstRow.length > 1 ? widest.delimiter : known,
    lineEnd: /\r\n?|\n/.exec(head)?.[0],
  };
}
