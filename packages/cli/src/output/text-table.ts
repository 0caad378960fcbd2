import { showValue } from '@rowpipe/core';
import { displayText } from '@rowpipe/text/json';
import { printable } from './wording.ts';

const WIDEST_CELL = 40;
const GAP = '  ';
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{20000}-\u{3fffd}\p{Emoji_Presentation}]/u;

const widthOfSign = (sign: string): number => (/[\p{Mn}\p{Me}\p{Cf}]/u.test(sign) ? 0 : WIDE.test(sign) ? 2 : 1);
const widthOf = (text: string): number => [...text].reduce((sum, sign) => sum + widthOfSign(sign), 0);

function shortened(text: string): string {
  const signs = [...printable(text.slice(0, 8 * WIDEST_CELL))];
  if (widthOf(signs.join('')) <= WIDEST_CELL) return signs.join('');
  let width = 0;
  const kept = signs.filter((sign) => {
    width += widthOfSign(sign);
    return width < WIDEST_CELL;
  });
  return `${kept.join('')}…`;
}

/** Null is shown as a blank, so text that is empty or has outer spaces is quoted. */
export function cellText(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string' && /^$|^\s|\s$/.test(value)) return showValue(value);
  return displayText(value);
}

/** Cells in aligned columns under a ruled header. Columns past `width` go on in a further table below. */
export function textTable(
  header: readonly string[],
  rows: readonly (readonly string[])[],
  width = Number.POSITIVE_INFINITY,
): string[] {
  const tables: string[][][] = [];
  let used = 0;
  for (const [index, name] of header.entries()) {
    const [title, ...cells] = [name, ...rows.map((row) => row[index])].map(shortened);
    const size = cells.reduce((widest, cell) => Math.max(widest, widthOf(cell)), widthOf(title));
    if (index === 0 || used + size > width) {
      tables.push([]);
      used = 0;
    }
    tables.at(-1)?.push([title, '-'.repeat(size), ...cells].map((cell) => cell + ' '.repeat(size - widthOf(cell))));
    used += size + GAP.length;
  }
  const linesOf = (columns: string[][]): string[] =>
    columns[0].map((_, line) => columns.map((column) => column[line]).join(GAP));
  return tables.flatMap((columns) => ['', ...linesOf(columns).map((line) => line.trimEnd())]).slice(1);
}
