import type { RunContext } from '@rowpipe/core';
import { findHeader, type HeaderOptions, isBlank, locateHeader, type TableRow } from '@rowpipe/readers/header';

export interface SheetHeader {
  readonly names: readonly string[];
  /** The sheet's column, from 0, in which the table starts. */
  readonly left: number;
  /** Data rows are those after this one. */
  readonly line: number;
}

const leftOf = ({ cells }: TableRow): number => {
  const index = cells.findIndex((cell) => !isBlank(cell));
  return index < 0 ? Number.POSITIVE_INFINITY : index;
};

/** The rows without the empty columns to their left. The first `titles` of them may start further left. */
function withoutMargin(rows: readonly TableRow[], titles: number): { rows: TableRow[]; left: number } {
  const margin = Math.min(...rows.slice(titles).map(leftOf));
  const left = Number.isFinite(margin) ? margin : 0;
  return { rows: rows.map((row) => ({ ...row, cells: row.cells.slice(Math.min(left, leftOf(row))) })), left };
}

/** Finds a table among the first rows of a sheet, where it need not start at A1. */
export function sheetHeader(
  sample: readonly TableRow[],
  options: HeaderOptions,
  context: RunContext,
  source: string,
): SheetHeader {
  // A sheet has a cell in every column, so a column with values and without a name is a column too.
  const width = Math.max(0, ...sample.map(({ cells }) => cells.length));
  const padded = sample.map(({ cells, line }) => ({
    line,
    cells: Array.from({ length: width }, (_, at) => cells[at]),
  }));
  let table: { rows: TableRow[]; left: number } = { rows: padded, left: 0 };
  if (options.header !== false) {
    const firstWide = padded.findIndex(({ cells }) => cells.filter((cell) => !isBlank(cell)).length > 1);
    const titles = options.headerOffset === undefined ? Math.max(0, firstWide) : 0;
    table = withoutMargin(padded, titles);
    if (locateHeader(table.rows).at < titles) table = withoutMargin(padded, 0);
  }
  const { names, line } = findHeader(table.rows, options, context, source);
  return { names, line, left: table.left };
}
