import { type ColumnType, Decimal } from '@rowpipe/core';
import { dateFormatReader, openTimeZone } from '@rowpipe/text/dates';
import { dayMonthOrderOf, decimalMarkOf, readDate, readNumber } from '@rowpipe/text/values';
import { CoercionError, coercerFor, isNumber, momentOf } from '../coercion/index.ts';

/** How a source writes numbers, dates and times. */
export interface Spelling {
  readonly locale?: string;
  readonly dateFormat?: string;
  readonly timeZone?: string;
}

/** Gives the standard form, or a `CoercionError`. A value that it cannot read is left for the column to judge. */
export type Read = (value: unknown) => unknown;

/** The reader for a column. Values that the source has `typed` are in the standard form, but may lack a zone. */
export type SpellingReaders = (type: ColumnType, typed: boolean) => Read | undefined;

const MARKS = { '.': 'a decimal point', ',': 'a decimal comma' };

function numberReader(mark: '.' | ','): Read {
  const other = mark === '.' ? ',' : '.';
  return (value) => {
    if (typeof value !== 'string') return value;
    const number = readNumber(value, mark);
    // As text, the `1.234` that `1,234` gives would be a thousand to whatever reads it next.
    if (number !== undefined) return mark === ',' && number.includes('.') ? new Decimal(number) : number;
    if (readNumber(value, other) === undefined) return value;
    return new CoercionError(`has ${MARKS[other]}, where the locale has ${MARKS[mark]}`);
  };
}

export async function spellingReaders({ locale, dateFormat, timeZone }: Spelling): Promise<SpellingReaders> {
  const number = locale === undefined ? undefined : numberReader(decimalMarkOf(locale));
  const order = locale === undefined ? undefined : dayMonthOrderOf(locale);
  const byFormat = dateFormat === undefined ? undefined : await dateFormatReader(dateFormat, locale);
  const zone = timeZone === undefined ? undefined : await openTimeZone(timeZone);
  const date: Read = (value) => {
    if (typeof value !== 'string') return value;
    if (byFormat) return byFormat(value.trim()) ?? value;
    return order && !momentOf(value) ? (readDate(value, order) ?? value) : value;
  };
  return (type, typed) => {
    if (isNumber(type)) return typed ? undefined : number;
    if (type.kind === 'date' || !zone) return typed ? undefined : date;
    const inZone = coercerFor(type, { zone });
    return typed ? inZone : (value) => inZone(date(value));
  };
}
