import { hexOf } from '../sql/index.ts';
import type { Cell } from '../values/index.ts';

const NEEDS_ESCAPE = /["\\]/;

/** A cell as the server reads it in text. */
export function cellText(cell: NonNullable<Cell>): string {
  if (typeof cell === 'string') return cell;
  return cell instanceof Uint8Array ? `\\x${hexOf(cell)}` : Object.is(cell, -0) ? '-0' : String(cell);
}

/** A cell as an item of an array literal. */
export function arrayItem(cell: Cell): string {
  if (cell === null || cell === undefined) return 'NULL';
  const text = cellText(cell);
  return `"${NEEDS_ESCAPE.test(text) ? text.replace(/["\\]/g, '\\$&') : text}"`;
}

const TOKEN = /[{}]|"((?:[^"\\]|\\.)*)"|[^{},]+/gs;

/** Reads an array as the server writes it. Bounds other than 1, as in `[0:1]={a,b}`, stay text. */
export function parseArray(text: string, decode: (item: string) => unknown): unknown {
  if (text[0] !== '{') return text;
  const open: unknown[][] = [[]];
  for (const [token, quoted] of text.matchAll(TOKEN)) {
    const list = open[open.length - 1];
    if (token === '}') open.pop();
    else if (token === '{') list.push(open[open.push([]) - 1]);
    else if (quoted !== undefined) list.push(decode(quoted.replace(/\\(.)/gs, '$1')));
    else list.push(token === 'NULL' ? null : decode(token));
  }
  return open[0][0];
}
