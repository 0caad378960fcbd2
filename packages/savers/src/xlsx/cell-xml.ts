import { type ColumnType, Decimal, plainDecimal, toText } from '@rowpipe/core';
import { dateCell } from './date-cell.ts';
import { escapeText } from './escape-text.ts';
import { MOST_DECIMALS, STYLE } from './styles.ts';

const EXCEL_DIGITS = 15;
/** Excel has no numbers closer to zero, nor larger ones. */
const [SMALLEST, LARGEST] = [2.2251e-308, 9.99999999999999e307];
const PLAIN_NUMBER = /^-?(0|[1-9]\d*)(?:\.(\d+))?$/;

/** What a column's declared type makes of its text. */
export type TextKind = 'text' | 'number' | 'date';

export function textKindOf(type: ColumnType | undefined): TextKind {
  switch (type?.kind) {
    case 'integer':
    case 'decimal':
    case 'float':
      return 'number';
    case 'date':
    case 'time':
    case 'datetime':
    case 'instant':
      return 'date';
    default:
      return 'text';
  }
}

/** Inline, so that nothing has to be held back for a table of strings. A spreadsheet never runs it. */
export function stringCell(text: string, style: number = text.includes('\n') ? STYLE.wrapped : 0): string {
  const spaced = text.charCodeAt(0) <= 32 || text.charCodeAt(text.length - 1) <= 32 || style !== 0;
  const content = `<is><t${spaced ? ' xml:space="preserve"' : ''}>${escapeText(text)}</t></is>`;
  return `${style === 0 ? '' : ` s="${style}"`} t="inlineStr">${content}</c>`;
}

function numberCell(number: number): string | undefined {
  const size = Math.abs(number);
  if (size < 1e11) return size >= SMALLEST || size === 0 ? `><v>${number}</v></c>` : undefined;
  // Without a format, an article number would show as 4.00638E+12.
  if (size < 1e15) return `${Number.isInteger(number) ? ` s="${STYLE.fixed}"` : ''}><v>${number}</v></c>`;
  // Up to 1e21 a number is written in full, and may be an id.
  return size >= 1e21 && size <= LARGEST ? `><v>${number}</v></c>` : undefined;
}

/** An exact number, shown with the decimals that it has. */
function decimalCell(text: string): string | undefined {
  const match = PLAIN_NUMBER.exec(text);
  if (!match) return undefined;
  const [, whole, fraction = ''] = match;
  if (text.length > EXCEL_DIGITS) {
    const digits = (whole + fraction).replace(/^0+/, '');
    if (whole.length > EXCEL_DIGITS || /[1-9]/.test(digits.slice(EXCEL_DIGITS))) return undefined;
    if (digits !== '' && Math.abs(Number(text)) < SMALLEST) return undefined;
  }
  if (fraction === '' || fraction.length > MOST_DECIMALS) return numberCell(Number(text));
  return ` s="${STYLE.fixed + fraction.length}"><v>${Number(text)}</v></c>`;
}

function typedCell(value: unknown, kind: TextKind): string | undefined {
  switch (typeof value) {
    case 'string':
      if (kind === 'text') return undefined;
      return kind === 'date' ? dateCell(value) : decimalCell(value);
    case 'number':
      return numberCell(value);
    case 'boolean':
      return ` s="${STYLE.boolean}" t="b"><v>${value ? 1 : 0}</v></c>`;
    case 'bigint':
      return decimalCell(String(value));
  }
  if (value instanceof Decimal) return decimalCell(plainDecimal(value.text) ?? '');
  return value instanceof Date ? dateCell(toText(value)) : undefined;
}

/** The XML of a cell after its reference. A value that a number or date cell would change becomes a string. */
export function cellXml(value: unknown, kind: TextKind): string {
  return typedCell(value, kind) ?? stringCell(toText(value));
}
