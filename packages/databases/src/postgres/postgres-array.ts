import { isScalar, toText } from '@rowpipe/core';
import type { Cell } from '../coercion/index.ts';
import { cellText } from '../sql/index.ts';

const NEEDS_ESCAPE = /["\\]/;

/** A cell as an item of an array literal. */
export function arrayItem(cell: Cell): string {
  if (cell === null || cell === undefined) return 'NULL';
  const text = cellText(cell);
  return `"${NEEDS_ESCAPE.test(text) ? text.replace(/["\\]/g, '\\$&') : text}"`;
}

/** One column of some rows as an array literal. Text that needs no escape is joined without a look at each cell. */
export function columnArray(rows: readonly (readonly Cell[])[], column: number): string {
  const cells: Cell[] = new Array(rows.length);
  let plain = true;
  for (let at = 0; at < rows.length; at++) {
    const cell = rows[at][column];
    if (typeof cell !== 'string') plain = false;
    cells[at] = cell;
  }
  const all = plain ? cells.join('') : '"';
  return all.includes('"') || all.includes('\\') ? `{${cells.map(arrayItem).join(',')}}` : `{"${cells.join('","')}"}`;
}

/** A query's parameter as text, as node-postgres would send it. */
export function parameterText(value: unknown): string | null {
  if (value === null || value === undefined) return null;
  if (typeof value !== 'object' || isScalar(value)) return toText(value);
  if (Array.isArray(value))
    return `{${value.map((item) => (Array.isArray(item) ? parameterText(item) : arrayItem(parameterText(item))))}}`;
  const { toPostgres } = value as { toPostgres?(prepare: typeof parameterText): unknown };
  return toPostgres ? parameterText(toPostgres.call(value, parameterText)) : JSON.stringify(value);
}

const TOKEN = /\s*(?:[{},]|"((?:[^"\\]|\\.)*)"|((?:[^{},"\\]|\\.)*(?:[^{},"\\\s]|\\.)))/gsy;

/** Reads an array literal. One that is malformed, or has bounds other than 1 as in `[0:1]={a,b}`, stays text. */
export function parseArray(text: string, decode: (item: string) => unknown): unknown {
  const open: unknown[][] = [[]];
  let read = 0;
  let afterItem = false;
  for (const [token, quoted, bare] of text.matchAll(TOKEN)) {
    const list = open[open.length - 1];
    const item = quoted ?? bare;
    const sign = item === undefined ? token.trim() : '';
    const expected = sign === ',' ? afterItem : sign === '}' ? afterItem || list.length === 0 : !afterItem;
    if (!expected || (open.length === 1 && (sign !== '{' || read > 0))) return text;
    if (sign === '}') open.pop();
    else if (sign === '{') list.push(open[open.push([]) - 1]);
    else if (item !== undefined)
      list.push(bare?.toUpperCase() === 'NULL' ? null : decode(item.replace(/\\(.)/gs, '$1')));
    afterItem = sign === '' || sign === '}';
    read += token.length;
  }
  return open.length === 1 && read === text.length ? open[0][0] : text;
}
