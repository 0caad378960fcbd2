import { displayText } from '@rowpipe/text/json';
import type { CellText } from '../api/views.ts';

/** A value as the API shows it. Every cell is text, since JSON numbers would lose digits in a browser. */
export function cellText(value: unknown): CellText {
  if (typeof value === 'string') return value;
  if (value === null || value === undefined) return null;
  return displayText(value);
}
