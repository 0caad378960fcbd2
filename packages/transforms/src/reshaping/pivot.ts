import { checkOptions, invalidOption, is, type Row, type Transformer } from '@rowpipe/core';
import type { PivotOptions } from './pivot-options.ts';
import { PivotStep } from './pivot-step.ts';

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
