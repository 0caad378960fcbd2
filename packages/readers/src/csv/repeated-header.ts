import { RowpipeError } from '@rowpipe/core';
import type { Cells } from './csv-parser.ts';
import type { Layout } from './layout.ts';

export const BYTE_ORDER_MARK = '\ufeff';

/** The number of byte-order marks in a text. Where all of it is Latin-1, V8 answers without a search. */
export const countMarks = (text: string | null): number =>
  text?.includes(BYTE_ORDER_MARK) ? text.split(BYTE_ORDER_MARK).length - 1 : 0;

export const repeatsHeader = (cells: Cells, { headerCells }: Layout): boolean =>
  cells.length === headerCells.length && cells.every((cell, index) => cell === headerCells[index]);

/** Whether a row is the header of a second file that was joined to the first, byte-order mark and all. */
export function startsJoinedFile([first, ...rest]: Cells, line: number, layout: Layout): boolean {
  if (!first?.startsWith(BYTE_ORDER_MARK)) return false;
  const { dialect, headerCells, source } = layout;
  // After the mark, the parser took the quotes of the first name for part of it.
  const quoted = first.length > 2 && first[1] === dialect.quote && first.endsWith(first[1]);
  const cells = [quoted ? first.slice(2, -1) : first.slice(1), ...rest];
  if (repeatsHeader(cells, layout)) return true;
  if (cells.filter((cell) => cell && headerCells.includes(cell)).length * 2 <= cells.length) return false;
  const details = { source, line, hint: 'Read the files one by one, or with a glob.' };
  throw new RowpipeError('COLUMN_MISMATCH', 'another file starts here, and its header differs', details);
}
