/** A row of a table before its columns have names. An empty cell is null, undefined or a hole. */
export interface TableRow {
  readonly cells: readonly unknown[];
  /** The line or sheet row on which it starts, from 1. */
  readonly line: number;
}

const MOST_TITLE_ROWS = 30;
const FIGURE = /^[\s\p{Sc}(+-]{0,4}\d[\d\s.,:/-]*[\p{Sc}%)]?$/u;
const YEAR = /^(?:19|20)\d\d$/;

export const isBlank = (cell: unknown): boolean =>
  cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '');

/** A number, date or time, which a column's name seldom is. Years often are. */
export const isFigure = (cell: unknown): boolean =>
  !isBlank(cell) && (typeof cell !== 'string' || FIGURE.test(cell)) && !YEAR.test(String(cell));

/** The number of cells up to the last one that holds something. */
export const reachOf = ({ cells }: TableRow): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1;

const filledIn = ({ cells }: TableRow): number => cells.filter((cell) => !isBlank(cell)).length;

/** Whether the rows above `rows[at]` are titles and it is the header. None of the rows is empty. */
function followsTitles(rows: readonly TableRow[], at: number): boolean {
  const header = rows[at];
  const titles = rows.slice(0, at);
  const body = rows.slice(at + 1);
  const width = reachOf(header);
  const filled = filledIn(header);
  if (titles.some((title) => filledIn(title) >= filled || reachOf(title) >= width)) return false;
  // Most of the table must fit under it, and must need more columns than a title has.
  const widest = Math.max(...titles.map(reachOf));
  const fitting = body.filter((row) => reachOf(row) <= width && Math.max(reachOf(row), row.cells.length) > widest);
  if (fitting.length * 2 < body.length || filled * 2 <= width) return false;

  const setApart = header.line > titles[at - 1].line + 1;
  if (header.cells.some(isFigure)) return setApart && widest === 1 && !isFigure(header.cells[0]) && body.length > 0;
  if (setApart) return true;
  if (body.length === 0) return false;
  const namesFigures = header.cells.some((cell, index) => !isBlank(cell) && isFigure(body[0].cells[index]));
  const labelled = (title: TableRow): boolean => /^#|:\s*$/.test(String(title.cells[0]));
  const sparse = titles.every((title) => filledIn(title) * 2 <= width);
  if (titles.some((title) => filledIn(title) > 1 && !labelled(title))) return namesFigures && sparse;
  if (namesFigures || titles.every(labelled)) return true;
  // What is left may as well be one column of text with commas in it, such as `Smith, John`.
  const prose = header.cells.some((cell) => typeof cell === 'string' && cell.startsWith(' '));
  return !prose && titles.every(({ cells }) => cells.length >= width || /\s/.test(String(cells[0])));
}

/** The index of the header among a table's first rows, past empty rows and titles; -1 if all are empty. */
export function locateHeader(rows: readonly TableRow[], titles = true): number {
  const filled = rows.filter((row) => reachOf(row) > 0);
  for (let at = 1; titles && at < filled.length && at <= MOST_TITLE_ROWS; at++) {
    if (followsTitles(filled, at)) return rows.indexOf(filled[at]);
  }
  return rows.indexOf(filled[0]);
}
