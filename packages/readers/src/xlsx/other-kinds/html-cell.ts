import { type NumberFormat, PLAIN } from '../number-format.ts';
import type { Attributes } from '../part-scanner.ts';
import type { Cell } from '../read-cell.ts';
import { booleanCell, errorCell, formatByName, isErrorText, numberCell } from './cells.ts';

const FORMAT_PROPERTY = /mso-number-format\s*:\s*(?:"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'|((?:\\.|[^;\\])*))/i;

/** The number format among CSS declarations, as Excel writes it. */
export function formatInCss(css: string): NumberFormat | undefined {
  const match = FORMAT_PROPERTY.exec(css);
  if (!match) return undefined;
  const code = (match[1] ?? match[2] ?? match[3]).replace(/\\([\da-f]{4})|\\(.)/gi, (_, hex: string, sign: string) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : sign,
  );
  return formatByName(code.trim());
}

/**
 * The value of a table's cell. That is the text that it shows, unless Excel or LibreOffice has noted the number behind
 * it. `byClass` has the number formats of the page's style sheet.
 */
export function htmlCell(text: string, cell: Attributes, byClass: ReadonlyMap<string, NumberFormat>): Cell | undefined {
  if (cell['x:err'] !== undefined) return errorCell(cell['x:err'] || text);
  if (cell['x:bool'] !== undefined) return booleanCell((cell['x:bool'] || text).toLowerCase());
  if (cell['x:str']) return cell['x:str'];
  if (cell.sdval) {
    // LibreOffice notes an error as the number 0.
    if (isErrorText(text)) return errorCell(text);
    const code = cell.sdnum?.split(';').slice(2).join(';') ?? '';
    if (/^(?:BOOLEAN$|"TRUE";)/.test(code)) return cell.sdval !== '0';
    return numberCell(cell.sdval, formatByName(code));
  }
  const number = cell['x:num'] === '' ? text : cell['x:num'];
  if (number !== undefined && /^-?\d+(?:\.\d+)?(?:E[+-]?\d+)?$/i.test(number)) {
    const format = formatInCss(cell.style ?? '') ?? byClass.get(cell.class ?? '');
    // Without its format, the number behind a date would pass for an amount.
    if (format || number === text) return numberCell(number, format ?? PLAIN);
  }
  return text.trim() === '' ? undefined : text;
}
