import { narrowInteger, plainDecimal } from '@rowpipe/core';
import { fillMask, type NumberFormat, PLAIN } from './number-format.ts';
import { isoCellText, serialText } from './serial-date.ts';
import type { StringTable } from './string-table.ts';
import { unescapeText } from './xml-text.ts';

/** A cell that has something in it, but no value. Its row is rejected. */
export class BadCell {
  readonly text: string;
  readonly reason: string;
  readonly reasonCode: string;

  constructor(text: string, reason: string, reasonCode = 'MALFORMED_CELL') {
    this.text = text;
    this.reason = reason;
    this.reasonCode = reasonCode;
  }

  toString(): string {
    return this.text;
  }
}

export type Cell = string | number | bigint | boolean | BadCell;

/** What cells refer to. */
export interface CellTables {
  readonly strings: StringTable;
  /** By style number. */
  readonly formats: readonly NumberFormat[];
  readonly from1904: boolean;
  /** The workbook is as `xlsxSaver` wrote it, so that no digit is the noise of a calculation. */
  readonly exact: boolean;
}

const NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?\s*$/;
const EXCEL_DIGITS = 15;

/** The number as Excel shows it. A long whole number that is stored with all its digits is an id, and keeps them. */
function shownNumber(text: string, number: number, exact: boolean): number | bigint {
  if (text.length <= EXCEL_DIGITS && Math.abs(number) < 1e15) return number;
  if (/^-?\d+$/.test(text)) return narrowInteger(BigInt(text));
  if (exact) return number;
  const digits = number.toPrecision(EXCEL_DIGITS);
  const size = Math.abs(number);
  if (size >= 1e15 && size < 1e21) return narrowInteger(BigInt(plainDecimal(digits) as string));
  return Number.isFinite(Number(digits)) ? Number(digits) : number;
}

function readNumber(text: string, format: NumberFormat, tables: CellTables): Cell {
  const number = NUMBER.test(text) ? Number(text) : Number.NaN;
  if (!Number.isFinite(number)) return new BadCell(text, 'is in a number cell, but is not a number', 'NOT_A_NUMBER');
  if (format.kind === 'number') return shownNumber(text, number, tables.exact);
  if (format.kind === 'padded') {
    const shown = shownNumber(text, number, tables.exact);
    return /^\d+$/.test(String(shown)) ? fillMask(String(shown), format.mask) : shown;
  }
  return (
    serialText(number, format.kind, tables.from1904) ??
    new BadCell(text, 'is formatted as a date, but is no day of the calendar', 'NOT_A_DATE')
  );
}

/** The value of a cell, from its type, its style number, its stored text and its formula. Undefined if it is empty. */
export function readCell(
  tables: CellTables,
  type: string | undefined,
  style: string | undefined,
  text: string | undefined,
  formula: string | undefined,
): Cell | undefined {
  if (text !== undefined && (type === 'inlineStr' || type === 'str')) return unescapeText(text);
  if (text === undefined || text === '') {
    if (type === 'e') return new BadCell('', 'is an error cell', 'ERROR_CELL');
    if (formula === undefined) return undefined;
    return new BadCell(
      `=${formula}`,
      'is a formula without a stored result (open the workbook and save it again)',
      'FORMULA_NOT_CALCULATED',
    );
  }
  switch (type) {
    case undefined:
    case 'n':
      return readNumber(text, tables.formats[style === undefined ? 0 : Number(style)] ?? PLAIN, tables);
    case 's':
      return tables.strings.at(Number(text)) ?? new BadCell(text, 'is the number of a shared string that is missing');
    case 'b':
      if (text === '1' || text === 'true') return true;
      return text === '0' || text === 'false'
        ? false
        : new BadCell(text, 'is in a boolean cell, but is not 0 or 1', 'NOT_A_BOOLEAN');
    case 'd':
      return isoCellText(text, (tables.formats[Number(style ?? 0)] ?? PLAIN).kind);
    case 'e':
      return new BadCell(text, 'is an error cell (nullTokens can make it null)', 'ERROR_CELL');
    default:
      return new BadCell(text, `is in a cell of the unknown type "${type}"`);
  }
}
