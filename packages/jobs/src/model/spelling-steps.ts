import { type ColumnType, matchName, type Row, rejectRow, setField, type Transformer } from '@rowpipe/core';
import { dayMonthOrderOf, decimalMarkOf, readDate, readNumber } from '@rowpipe/core/spelling';
import type { SqlSaverOptions } from '@rowpipe/savers/sql';
import type { Table } from '@rowpipe/stores/databases';
import { dateFormatReader, openTimeZone } from '@rowpipe/stores/dates';
import { fitType, Misfit, momentOf } from '@rowpipe/stores/values';
import { rowStep } from './row-step.ts';

/** How a source writes numbers, dates and times. */
export type Spelling = Pick<SqlSaverOptions, 'locale' | 'dateFormat' | 'timeZone'>;

/** Gives the standard form. A value that it cannot read is left for the column to judge. */
type Read = (value: unknown) => unknown;

const NUMBERS = ['integer', 'decimal', 'float'];
const DATES = ['date', 'datetime', 'instant'];
const MARKS = { '.': 'a decimal point', ',': 'a decimal comma' };

function numberReader(mark: '.' | ','): Read {
  const other = mark === '.' ? ',' : '.';
  return (value) => {
    if (typeof value !== 'string') return value;
    const number = readNumber(value, mark);
    if (number !== undefined || readNumber(value, other) === undefined) return number ?? value;
    return new Misfit(`has ${MARKS[other]}, where the locale has ${MARKS[mark]}`);
  };
}

async function readersOf({ locale, dateFormat, timeZone }: Spelling): Promise<(type: ColumnType) => Read | undefined> {
  const order = locale === undefined ? undefined : dayMonthOrderOf(locale);
  const byFormat = dateFormat === undefined ? undefined : await dateFormatReader(dateFormat, locale);
  const zone = timeZone === undefined ? undefined : await openTimeZone(timeZone);
  const date: Read = (value) => {
    if (typeof value !== 'string') return value;
    if (byFormat) return byFormat(value.trim()) ?? value;
    return order && !momentOf(value) ? (readDate(value, order) ?? value) : value;
  };
  return (type) => {
    const { kind } = type;
    if (NUMBERS.includes(kind)) {
      return locale === undefined ? undefined : numberReader(decimalMarkOf(locale));
    }
    if (kind === 'date' || !zone) return date;
    const inZone = fitType(type, { zone });
    return (value) => inZone(date(value));
  };
}

/** Reads values that no saver gets, such as those of children, as a saver with these options would. */
export function spellingSteps(all: Table['columns'], spelling: Spelling): Transformer[] {
  const columns = all.filter(({ type }) => [...NUMBERS, ...DATES].includes(type.kind));
  if (columns.length === 0 || (spelling.locale ?? spelling.dateFormat ?? spelling.timeZone) === undefined) return [];
  const names = all.map(({ name }) => name);
  const open: Transformer['open'] = async (context) => {
    const readerOf = await readersOf(spelling);
    const byColumn = new Map(columns.map(({ name, type }) => [name, readerOf(type)]));
    const byField = new Map<string, Read | undefined>();
    const spelled = (row: Row, rejects: boolean): Row => {
      const result = { ...row };
      for (const [field, value] of Object.entries(row)) {
        if (!byField.has(field)) byField.set(field, byColumn.get(matchName(field, names) ?? field));
        const read = byField.get(field);
        if (!read || value === null || value === undefined) continue;
        const standard = read(value);
        if (!(standard instanceof Misfit)) setField(result, field, standard);
        else if (rejects) throw rejectRow(standard.reason, { field, value });
        else delete result[field];
      }
      return result;
    };
    const step = await rowStep(({ shape }) => ({ shape, change: (row) => spelled(row, true) })).open(context);
    return { ...step, salvage: (row) => spelled(row, false) };
  };
  return [{ open }];
}
