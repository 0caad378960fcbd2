import type { PlacedColumn } from './place-layout.ts';

const SPACE = 32;

/** Zeros in front of a number go after its sign. */
const isZeroFilled = ({ pad, align }: PlacedColumn): boolean => pad === '0' && align === 'right';

function strip(text: string, code: number, front: boolean, back: boolean): string {
  let start = 0;
  let end = text.length;
  if (back) while (end > 0 && text.charCodeAt(end - 1) === code) end--;
  if (front) while (start < end && text.charCodeAt(start) === code) start++;
  return text.slice(start, end);
}

/** Fills a value up with `missing` padding characters. */
export function pad(text: string, missing: number, column: PlacedColumn): string {
  const filling = column.pad.repeat(missing);
  if (column.align !== 'right') return text + filling;
  return isZeroFilled(column) && /^[+-]/.test(text) ? text[0] + filling + text.slice(1) : filling + text;
}

/** The value in a column's text, or null where that is blank. */
export function unpad(text: string, column: PlacedColumn): string | null {
  const { align } = column;
  if (column.pad === ' ') return strip(text, SPACE, align !== 'left', align !== 'right') || null;
  const trimmed = strip(text, SPACE, true, true);
  if (trimmed === '') return null;
  if (isZeroFilled(column)) return trimmed.replace(/^([+-]?)0+(?=[^.,])/, '$1');
  const value = strip(text, column.pad.charCodeAt(0), align === 'right', align !== 'right');
  return value || (column.pad === '0' ? '0' : null);
}
