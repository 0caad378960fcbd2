/** A row of a table before its columns have names. An empty cell is null, undefined or a hole. */
export interface TableRow {
  readonly cells: readonly unknown[];
  /** The line or sheet row on which it starts, from 1. */
  readonly line: number;
}

const FIGURE = /^[\s\p{Sc}(+-]{0,4}\d[\d\s.,:/-]*[\p{Sc}%)]?$/u;
const YEAR = /^(?:19|20)\d\d$/;

export const isBlank = (cell: unknown): boolean =>
  cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '');

/** A number, date or time, which a column's name seldom is. Years often are. */
export const isFigure = (cell: unknown): boolean =>
  !isBlank(cell) && (typeof cell !== 'string' || FIGURE.test(cell)) && !YEAR.test(String(cell));

/** The number of cells up to the last one that holds something. */
export const reachOf = ({ cells }: TableRow): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1;

export const filledCells = ({ cells }: TableRow): unknown[] => cells.filter((cell) => !isBlank(cell));

/** Whether a row is a sentence that was split at its commas: each cell after the first starts with a space. */
export function isSplitSentence(row: TableRow): boolean {
  const [, ...rest] = filledCells(row);
  return rest.length > 0 && rest.every((cell) => typeof cell === 'string' && cell.startsWith(' '));
}
