import { type NumberFormat, PLAIN, parseNumberFormat } from '../number-format.ts';
import { type Cell, type CellTables, readCell } from '../read-cell.ts';
import { StringTable } from '../string-table.ts';

const NO_TABLES: CellTables = { strings: new StringTable(), formats: [], from1904: false, exact: false };

/** A number cell, by the rules of an XLSX workbook, so that every kind of workbook gives the same value. */
export function numberCell(text: string, format: NumberFormat, from1904 = false): Cell | undefined {
  return readCell({ ...NO_TABLES, formats: [format], from1904 }, 'n', '0', text, undefined);
}

export const errorCell = (text: string): Cell | undefined => readCell(NO_TABLES, 'e', undefined, text, undefined);

export const isErrorText = (text: string): boolean => /^(?:#(?:N\/A|[A-Z/0]+[!?])|Err:\d+)$/.test(text);

export const booleanCell = (text: string): Cell | undefined => readCell(NO_TABLES, 'b', undefined, text, undefined);

export const uncalculatedCell = (formula: string): Cell | undefined =>
  readCell(NO_TABLES, 'n', undefined, undefined, formula.replace(/^(?:\w+:)?=/, ''));

/** A number format in Excel's XML and HTML, which have names such as `Short Date` beside the codes. */
export function formatByName(name: string): NumberFormat {
  if (/^general date$/i.test(name)) return { kind: 'datetime' };
  if (/^(?:long|medium|short) date$/i.test(name)) return { kind: 'date' };
  if (/^(?:long|medium|short) time$/i.test(name)) return { kind: 'time' };
  const isPlain =
    /^(?:general(?: number)?|(?:euro )?currency|fixed|standard|percent|scientific|yes\/no|true\/false|on\/off)$/i;
  return isPlain.test(name) ? PLAIN : parseNumberFormat(name);
}

/** A count or position in an attribute. Anything but a positive whole number gives `otherwise`. */
export function countOf(text: string | undefined, otherwise: number): number {
  return text !== undefined && /^\s*0*[1-9]\d{0,9}\s*$/.test(text) ? Number(text) : otherwise;
}
