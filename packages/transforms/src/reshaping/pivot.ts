import { checkOptions, invalidOption, is, type Row, type Transformer } from '@rowpipe/core';
import { PivotStep } from './pivot-step.ts';

export interface PivotOptions {
  /** The field whose values are spread over columns. */
  readonly from: string;
  /** The fields that identify an output row, which keeps only these. By default, all the other fields. */
  readonly key?: string | readonly string[];
  /** The start of the columns' names. By default `from` for numbered columns, and none with `nameFrom`. */
  readonly prefix?: string;
  /** The field that names each value's column, in place of a number. */
  readonly nameFrom?: string;
  /** Rows with the same key are next to each other, so only one key's rows are held in memory, and not all. */
  readonly grouped?: boolean;
}

/**
 * Folds the rows that share a key into one, with a column for each value. The folded rows count as skipped.
 *
 * @example
 * pivot({ from: 'genre' }); // two rows of { book, genre } become { book, genre1, genre2 }
 */
export function pivot<In = Row>(options: PivotOptions): Transformer<In, Row> {
  checkOptions('pivot', options, {
    from: is.required(is.name),
    key: is.names,
    prefix: is.string,
    nameFrom: is.name,
    grouped: is.boolean,
  });
  if (options.from === options.nameFrom) throw invalidOption('pivot', 'from and nameFrom must be different fields');
  return { open: (context) => new PivotStep(options, context) };
}
