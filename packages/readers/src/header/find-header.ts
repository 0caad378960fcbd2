import { detach, is, type OptionChecks, RowpipeError, type RunContext, showValue, toText } from '@rowpipe/core';
import { locateHeader } from './locate-header.ts';
import { FOOTER_OPTIONS, type FooterOptions, withoutFooter } from './table-end.ts';
import { isBlank, isFigure, reachOf, type TableRow } from './table-row.ts';

export interface HeaderOptions extends FooterOptions {
  /** `false` if the first row is data. Its columns are then named by `columns`, or `column_1`, `column_2` and so on. */
  readonly header?: boolean;
  /** The number of rows above the header, empty ones included. By default titles are detected; 0 turns that off. */
  readonly headerOffset?: number;
  /** Names to use instead of the header's, in the order of the columns. */
  readonly columns?: readonly string[];
  /** The most columns that a row may have. Default 16,384. */
  readonly maxColumns?: number;
}

export const HEADER_OPTIONS: OptionChecks<HeaderOptions> = {
  ...FOOTER_OPTIONS,
  header: is.boolean,
  headerOffset: is.integer(0),
  columns: is.differentNames,
  maxColumns: is.integer(1),
};

export const DEFAULT_MAX_COLUMNS = 16_384;

/** How many rows past `headerOffset` to show `findHeader`, if the table has as many. */
export const HEADER_SAMPLE = 100;

export interface Header {
  /** A different name for each column. Empty columns at the right are left out. */
  readonly names: readonly string[];
  /** The index of the first data row among the rows given. */
  readonly start: number;
  /** Data rows are those that start after this line. */
  readonly line: number;
}

export function tooManyColumns(most: number, source: string, line: number): RowpipeError {
  const hint = 'Raise maxColumns if that is right.';
  return new RowpipeError('LIMIT_EXCEEDED', `the row has more than ${most} columns`, { source, line, hint });
}

export function noticeRepeatedHeader(context: Pick<RunContext, 'notice'>, line: number): void {
  const about = { code: 'HEADER_REPEATED', facts: { skipped: false } };
  context.notice('a row repeats the header, and was read as data', line, about);
}

const nameAt = (index: number): string => `column_${index + 1}`;

function namesOf({ cells, line }: TableRow, width: number, context: Pick<RunContext, 'notice'>): string[] {
  const given = Array.from({ length: width }, (_, index) => (isBlank(cells[index]) ? '' : toText(cells[index]).trim()));
  const taken = new Set(given);
  const copies = new Map<string, number>();
  return given.map((name, index) => {
    if (name !== '' && !copies.has(name)) {
      copies.set(name, 1);
      return detach(name);
    }
    let copy = copies.get(name) ?? 1;
    let fresh = name || nameAt(index);
    while (taken.has(fresh)) fresh = `${name || nameAt(index)}_${++copy}`;
    taken.add(fresh);
    if (name !== '') copies.set(name, copy);
    const fault = name === '' ? 'has no name' : `repeats the name ${showValue(name)}`;
    context.notice(`column ${index + 1} ${fault}, and is called ${showValue(fresh)}`, line, {
      code: 'COLUMN_RENAMED',
      facts: { position: index + 1, header: name, column: fresh },
    });
    return fresh;
  });
}

/**
 * Names the columns of a table, given its first rows. Empty rows may be among them or left out. A table with
 * nothing in it has no names, unless `columns` gives them.
 */
export function findHeader(
  rows: readonly TableRow[],
  options: HeaderOptions,
  context: Pick<RunContext, 'notice'>,
  source: string,
): Header {
  const { header = true, headerOffset, columns, maxColumns = DEFAULT_MAX_COLUMNS } = options;
  const above = rows.filter(({ line }) => line <= (headerOffset ?? 0)).length;
  const table = rows.slice(above);
  const wide = table.find((row) => reachOf(row) > maxColumns);
  if (wide) throw tooManyColumns(maxColumns, source, wide.line);
  const { at, rival, tied } = locateHeader(table, header && headerOffset === undefined);
  if (!header) {
    const width = at < 0 ? Math.min(1, table.length) : table[at].cells.length;
    const names = columns ?? Array.from({ length: width }, (_, index) => nameAt(index));
    return { names, start: above, line: headerOffset ?? 0 };
  }
  if (at < 0) return { names: columns ?? [], start: rows.length, line: rows.at(-1)?.line ?? 0 };

  const found = table[at];
  if (rival !== undefined) {
    const lines = [found.line, table[rival].line].sort((a, b) => a - b);
    const doubt = `the header could be on line ${lines.join(' or on line ')}`;
    if (tied) {
      const hint = 'Set headerOffset to the number of rows above it.';
      throw new RowpipeError('AMBIGUOUS_INPUT', doubt, { source, hint, facts: { option: 'headerOffset', lines } });
    }
    context.notice(`${doubt}, and line ${found.line} was taken; set headerOffset if it is the other`, found.line, {
      code: 'HEADER_IN_DOUBT',
      facts: { headerLine: found.line, lines },
    });
  }
  const position = { start: above + at + 1, line: found.line };
  for (const title of table.slice(0, at).filter((row) => reachOf(row) > 0)) {
    context.notice('a row above the header was taken for a title; set headerOffset if it is not one', title.line, {
      code: 'TITLE_ROW_SKIPPED',
      facts: { headerLine: found.line },
    });
  }
  if (columns) return { names: columns, ...position };
  if (found.cells.filter(isFigure).length * 3 >= reachOf(found)) {
    context.notice('the header looks like data; set header to false if the table has none', found.line, {
      code: 'HEADER_LOOKS_LIKE_DATA',
      facts: { options: ['header'] },
    });
  }
  // A column without a name counts if the header has a cell for it and some row has a value in it.
  const body = withoutFooter(table.slice(at + 1), options, rows.length < HEADER_SAMPLE);
  const used = Math.min(found.cells.length, Math.max(...[found, ...body].map(reachOf)));
  return { names: namesOf(found, used, context), ...position };
}
