import type { CellRule, ColumnType } from '@rowpipe/core';
import { plainCells } from '../coercion/index.ts';
import type { CsvForm, SqlColumn } from '../sql/index.ts';
import type { SqliteInsert } from './sqlite-insert.ts';
import { hasTextAffinity } from './sqlite-types.ts';

const [QUOTE, MINUS, POINT, ZERO] = Buffer.from('"-.0');
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));
const NUMBERS = ['integer', 'decimal', 'float', 'boolean'];

function withinDouble(type: ColumnType): ColumnType {
  if (type.kind === 'integer') return { ...type, bits: 53 };
  if (type.kind !== 'decimal') return type;
  const { precision = Number.POSITIVE_INFINITY, scale = 6 } = type;
  const places = Math.min(scale, 6);
  return { ...type, precision: Math.min(precision - scale + places, 15), scale: places };
}

/** Numbers are those that a double holds exactly, and times have the space that `coerce` would give them. */
export function plainCellsOf(
  { type, declared }: SqlColumn,
  fractions: boolean,
): Omit<CellRule, 'nullable'> | undefined {
  if (type.kind === 'instant' || type.kind === 'time' || type.kind === 'uuid') return undefined;
  if (type.kind === 'decimal' && hasTextAffinity(declared)) return undefined;
  const takes = plainCells(withinDouble(type), fractions);
  return takes === undefined
    ? undefined
    : { takes: typeof takes === 'string' ? takes.replace('[T ]', ' ') : takes, empty: type.kind === 'text' };
}

/** Gives the cells of CSV records that keep their rules to an insert. They are well-formed, so nothing is checked. */
export function insertCsv(
  text: string,
  { delimiter, lineEnd }: CsvForm,
  columns: readonly SqlColumn[],
  insert: SqliteInsert,
): void {
  const numeric = columns.map(({ type }) => NUMBERS.includes(type.kind));
  const last = columns.length - 1;
  const { values } = insert;
  let filled = 0;
  for (let at = 0, column = 0; at < text.length; column = column === last ? 0 : column + 1) {
    const separator = column === last ? lineEnd : delimiter;
    let end: number;
    if (text.charCodeAt(at) === QUOTE) {
      end = text.indexOf('"', at + 1) + 1;
      while (text.charCodeAt(end) === QUOTE) end = text.indexOf('"', end + 1) + 1;
      const cell = text.slice(at + 1, end - 1).replaceAll('""', '"');
      values[filled++] = numeric[column] ? Number(cell) : cell;
    } else {
      end = text.indexOf(separator, at);
      values[filled++] = end === at ? null : numeric[column] ? numberAt(text, at, end) : text.slice(at, end);
    }
    at = end + separator.length;
    if (filled < values.length) continue;
    insert.run(filled);
    filled = 0;
  }
  insert.run(filled);
}

/** With at most 15 digits, both sides of the division are exact, so it rounds just as `Number` would. */
function numberAt(text: string, start: number, end: number): number {
  const negative = text.charCodeAt(start) === MINUS;
  let digits = 0;
  let divisor = 1;
  for (let at = negative ? start + 1 : start; at < end; at++) {
    const code = text.charCodeAt(at);
    if (code === POINT) divisor = POWERS_OF_TEN[end - at - 1];
    else digits = digits * 10 + (code - ZERO);
  }
  return (negative ? -digits : digits) / divisor;
}
