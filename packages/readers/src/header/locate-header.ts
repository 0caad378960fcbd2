import {
  filledCells,
  hasGap,
  hasLabel,
  isBlank,
  isFigure,
  isRemark,
  isSplitSentence,
  isText,
  reachOf,
  type TableRow,
} from './table-row.ts';

/** Where a table's header is, by index among its first rows. */
export interface HeaderChoice {
  /** -1 if all rows are empty. */
  readonly at: number;
  /** Another row that could be the header. */
  readonly rival?: number;
  /** The rival is as likely, so reading must not go on. */
  readonly tied?: boolean;
}

const MOST_TITLE_ROWS = 30;
/** A header and this many rows that agree with it are a table, and no block of titles. */
const LEAST_TABLE_ROWS = 3;
const ADDRESS = /^(?:[^\s@]+@[^\s@]+\.\w+|https?:\/\/\S+)$/;
const DATE = /^\d+([-./])\d+\1\d+/;

const filledIn = (row: TableRow): number => filledCells(row).length;
const isValue = (cell: unknown): boolean => isFigure(cell) || ADDRESS.test(String(cell));
const isSetApart = (rows: readonly TableRow[], at: number): boolean => hasGap(rows[at - 1], rows[at]);

/** Whether the first row has only names, and the rows below have one kind of value under some name. */
function namesValues([header, ...body]: readonly TableRow[]): boolean {
  if (header.cells.some(isValue)) return false;
  return header.cells.some((name, index) => {
    const cells = isBlank(name) ? [] : body.map(({ cells }) => cells[index]).filter((cell) => !isBlank(cell));
    const dates = cells.filter((cell) => DATE.test(String(cell))).length;
    return cells.length > 0 && cells.every(isValue) && (dates === 0 || dates === cells.length);
  });
}

/** The rows from `at` on that follow each other without an empty one. */
function blockAt(rows: readonly TableRow[], at: number): TableRow[] {
  let end = at + 1;
  while (end < rows.length && !isSetApart(rows, end)) end++;
  return rows.slice(at, end);
}

/** The rows below `rows[at]`, without the remarks at their end, unless they are nothing else. */
function bodyUnder(rows: readonly TableRow[], at: number): TableRow[] {
  const end = rows.findLastIndex((row) => !isRemark(row));
  return rows.slice(at + 1, end > at ? end + 1 : undefined);
}

/** The longest stretch of rows that could be a header and its data. */
function longestTable(rows: readonly TableRow[]): TableRow[] {
  const tables = rows.map((header, at) => {
    const block = blockAt(rows, at);
    const fits = (row: TableRow): boolean =>
      !hasLabel(row) && !String(row.cells[0]).startsWith('#') && reachOf(row) <= reachOf(header);
    const end = block.findIndex((row) => !fits(row));
    return header.cells.some(isValue) ? [] : block.slice(0, end < 0 ? undefined : end);
  });
  return tables.reduce((longest, table) => (table.length > longest.length ? table : longest), []);
}

/** Whether the rows above `rows[at]` are titles, narrower than the table, and it is the header. */
function followsNarrowTitles(rows: readonly TableRow[], at: number): boolean {
  const header = rows[at];
  const titles = rows.slice(0, at);
  const body = bodyUnder(rows, at);
  const width = reachOf(header);
  const filled = filledIn(header);
  if (titles.some((title) => filledIn(title) >= filled || reachOf(title) >= width)) return false;
  // Most of the table must fit under it, and must need more columns than a title has.
  const widest = Math.max(...titles.map(reachOf));
  const fitting = body.filter((row) => reachOf(row) <= width && Math.max(reachOf(row), row.cells.length) > widest);
  if (fitting.length * 2 < body.length || filled * 2 <= width) return false;

  const setApart = isSetApart(rows, at);
  if (header.cells.some(isValue)) return setApart && widest === 1 && !isValue(header.cells[0]) && body.length > 0;
  if (setApart) return true;
  if (body.length === 0) return false;
  // One cell more than the rows above and below is a note beside a row.
  const padded = titles.every(({ cells }) => cells.length >= width);
  if (padded && filled === widest + 1 && body.filter((row) => reachOf(row) > widest).length * 2 < body.length) {
    return false;
  }
  const namesFigures = header.cells.some((cell, index) => !isBlank(cell) && isFigure(body[0].cells[index]));
  const labelled = (title: TableRow): boolean =>
    /^#|:\s*$/.test(String(title.cells[0])) || (isSplitSentence(title) && !isSplitSentence(header));
  const sparse = titles.every((title) => filledIn(title) * 2 <= width);
  if (titles.some((title) => filledIn(title) > 1 && !labelled(title))) return namesFigures && sparse;
  if (namesFigures || titles.every(labelled)) return true;
  // What is left may as well be one column of text with commas in it, such as `Smith, John`.
  const prose = header.cells.some((cell) => typeof cell === 'string' && cell.startsWith(' '));
  return !prose && titles.every(({ cells }) => cells.length >= width || /\s/.test(String(cells[0])));
}

/** How likely it is that `rows[at]` is the header, although a row above it has as many cells or more. */
function followsWideTitles(rows: readonly TableRow[], at: number): 'sure' | 'tied' | 'possible' | undefined {
  const header = rows[at];
  const width = header.cells.length;
  const wide = rows.slice(0, at).filter((title) => reachOf(title) >= Math.max(2, reachOf(header)));
  const sentences = wide.filter((title) => hasLabel(title) || (isSplitSentence(title) && !isSplitSentence(header)));
  if (wide.length === 0 || wide.length - sentences.length > 1 || filledIn(header) < reachOf(header)) return undefined;
  const body = bodyUnder(rows, at);
  const table = blockAt([header, ...body], 0);
  const fitting = table.filter(({ cells }) => cells.length === width);
  if (fitting.length < 2 || fitting.length * 2 <= body.length || header.cells.some(isValue)) return undefined;
  if (wide.some(isSplitSentence) && fitting.filter(isSplitSentence).length * 2 >= fitting.length) return undefined;

  const prose = sentences.length === wide.length;
  const setApart = isSetApart(rows, at);
  const signs = Number(prose) + Number(setApart) + Number(namesValues(fitting));
  const explainsNoRow = (title: TableRow): boolean =>
    reachOf(title) > width && !table.some(({ cells }) => cells.length === title.cells.length);
  if (wide.every(explainsNoRow)) return signs > 1 ? 'sure' : signs > 0 ? 'tied' : undefined;
  // A title that is as wide as the table could also be its header, typed with spaces.
  if (signs === 3 || (setApart && wide.every(hasLabel))) return 'sure';
  if (prose) return signs > 1 ? 'tied' : 'possible';
  return signs > 1 ? 'possible' : undefined;
}

/** Weighs the table under `rows[at]` against one among the rows above it, which would be lost as titles. */
function againstTableAbove(rows: readonly TableRow[], at: number): HeaderChoice {
  const upper = longestTable(rows.slice(0, at));
  const lower = rows.slice(at);
  if (upper.length < 2) return { at };
  const above = choose(rows.slice(0, at));
  const tie = { ...above, rival: at, tied: true };
  const isTable = namesValues(upper);
  const outweighed = upper.length >= lower.length;
  if (lower.every(isText)) return outweighed ? above : { at };
  if (lower.length === 1) {
    // Under nothing but titles, a header without rows is an empty export.
    const onlyTitles = upper.every((row) => isText(row) && /\s/.test(String(filledCells(row)[0])));
    return isTable ? above : onlyTitles ? { at, rival: above.at } : tie;
  }
  if (namesValues(blockAt(lower, 0))) return isTable && upper.length > LEAST_TABLE_ROWS ? tie : { at };
  return upper.length > 2 && (isTable || outweighed) ? tie : { at };
}

/** None of the rows is empty. */
function choose(rows: readonly TableRow[]): HeaderChoice {
  const places = Array.from({ length: Math.min(rows.length - 1, MOST_TITLE_ROWS) }, (_, index) => index + 1);
  const verdicts = places.map((at) => followsWideTitles(rows, at));
  const found =
    places.find((_, index) => verdicts[index] === 'sure') ?? places.find((at) => followsNarrowTitles(rows, at));
  const choice = found === undefined ? { at: 0 } : againstTableAbove(rows, found);
  if (choice.rival !== undefined) return choice;
  const index = verdicts.findIndex((verdict, at) => at >= choice.at && (verdict === 'tied' || verdict === 'possible'));
  return index < 0 ? choice : { ...choice, rival: places[index], tied: verdicts[index] === 'tied' };
}

/** Finds the header among a table's first rows, past empty rows and, if `titles` is true, past titles. */
export function locateHeader(rows: readonly TableRow[], titles = true): HeaderChoice {
  const filled = rows.filter((row) => reachOf(row) > 0);
  const { at, rival, tied }: HeaderChoice = titles && filled.length > 1 ? choose(filled) : { at: 0 };
  return { at: rows.indexOf(filled[at]), rival: rival === undefined ? undefined : rows.indexOf(filled[rival]), tied };
}
