import type { ColumnType } from '@rowpipe/core';
import {
  isDate,
  isNumber,
  momentOf,
  plainDecimalScale,
  plainIntegerDigits,
  startsWithIsoDate,
} from '@rowpipe/databases/coercion';
import { readDate, readNumber } from '@rowpipe/text/values';
import type { Reading } from './reading.ts';

/** One of the two conventions that a column's text may follow: a decimal mark, or an order of day and month. */
export type Convention = '.' | ',' | 'dmy' | 'mdy';

/** How the text of one typed column is read. */
export interface ColumnSpelling {
  readonly subject: 'number' | 'date';
  readonly conventions: readonly [Convention, Convention];
  /** The convention that the options state. */
  readonly stated: Convention | undefined;
  /** Whether the text is in the standard form already, which `coerce` takes, and shows nothing new. */
  isStandard(text: string, convention: Convention | undefined): boolean;
  /** The standard form under a convention. */
  read(text: string, convention: Convention): string | undefined;
}

export function spellingOf(type: ColumnType, reading: Reading): ColumnSpelling | undefined {
  if (isNumber(type)) {
    return {
      subject: 'number',
      conventions: ['.', ','],
      stated: reading.mark,
      isStandard: (text, mark) =>
        mark === '.' ? plainDecimalScale(text, Number.POSITIVE_INFINITY) >= 0 : plainIntegerDigits(text) > 0,
      read: (text, mark) => readNumber(text, mark as '.' | ','),
    };
  }
  if (!isDate(type)) return undefined;
  const { readDate: readFormat, order } = reading;
  return {
    subject: 'date',
    conventions: ['dmy', 'mdy'],
    stated: readFormat ? 'dmy' : order,
    isStandard: (text) => !readFormat && (text.length === 10 ? startsWithIsoDate(text) : momentOf(text) !== undefined),
    read: (text, convention) => (readFormat ? readFormat(text.trim()) : readDate(text, convention as 'dmy' | 'mdy')),
  };
}
