/** A row of a table before its columns have names. An empty cell is null, undefined or a hole. */
export interface TableRow {
  readonly cells: readonly unknown[];
  /** The line or sheet row on which it starts, from 1. */
  readonly line: number;
  /** The line on which it ends, where a cell's line breaks can make that a later one. */
  readonly lastLine?: number;
}

const FIGURE = /^[\s\p{Sc}(+-]{0,4}\d[\d\s.,:/-]*[\p{Sc}%)]?$/u;
/** `Source: …`, a footnote's mark, or a count of rows. */
const LABEL = /^(?:[#*©] ?\S|\(?\d+ (?:rows?|records?)\b|\p{L}[^:]{0,40}:(?:\s|$))/iu;
const FOUR_WORDS = /^(?:\S+\s+){3}\S/;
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

/** Whether there is an empty row between two rows. */
export const hasGap = (above: TableRow, below: TableRow): boolean => below.line > (above.lastLine ?? above.line) + 1;

/** Whether a row starts with a cell such as `Exported:`, which says what the next one is. */
export const hasLabel = ({ cells }: TableRow): boolean =>
  /:\s*$/.test(String(cells[0])) && !/:\s*$/.test(String(cells[1]));

/** Whether a row is one piece of text, rather than values side by side. */
export function isText(row: TableRow): boolean {
  const cells = filledCells(row);
  return !isFigure(cells[0]) && (cells.length === 1 || isSplitSentence(row) || hasLabel(row));
}

export const isLabelled = (row: TableRow): boolean => LABEL.test(String(filledCells(row)[0]).trim());

/** Whether a row is a text that reads like a remark, and not like a value. */
export const isRemark = (row: TableRow): boolean =>
  isText(row) && (isLabelled(row) || FOUR_WORDS.test(filledCells(row).join(',')));
