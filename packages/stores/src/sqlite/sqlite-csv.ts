import type { CellRule, ColumnType } from '@rowpipe/core';
import type { CsvForm, SqlColumn } from '../sql/index.ts';
import { plainCells } from '../values/index.ts';
import { hasTextAffinity } from './sqlite-types.ts';

const QUOTE = 34;
const NUMBERS = ['integer', 'decimal', 'float', 'boolean'];

function withinDouble(type: ColumnType): ColumnType {
  if (type.kind === 'integer') return { ...type, bits: 53 };
  if (type.kind !== 'decimal') return type;
  const { precision = Number.POSITIVE_INFINITY, scale = 6 } = type;
  const places = Math.min(scale, 6);
  return { ...type, precision: Math.min(precision - scale + places, 15), scale: places };
}

/** Numbers are those that a double holds exactly, and times have the space that `fit` would give them. */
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

/** The cells of CSV records that keep their rules, in one list. They are well-formed, so nothing is checked. */
export function csvValues(text: string, { delimiter, lineEnd }: CsvForm, columns: readonly SqlColumn[]): unknown[] {
  const numeric = columns.map(({ type }) => NUMBERS.includes(type.kind));
  const last = columns.length - 1;
  const values: unknown[] = [];
  for (let at = 0, column = 0; at < text.length; column = column === last ? 0 : column + 1) {
    const separator = column === last ? lineEnd : delimiter;
    let cell: string | null;
    let end: number;
    if (text.charCodeAt(at) === QUOTE) {
      end = text.indexOf('"', at + 1) + 1;
      while (text.charCodeAt(end) === QUOTE) end = text.indexOf('"', end + 1) + 1;
      cell = text.slice(at + 1, end - 1).replaceAll('""', '"');
    } else {
      end = text.indexOf(separator, at);
      cell = end === at ? null : text.slice(at, end);
    }
    values.push(cell !== null && numeric[column] ? Number(cell) : cell);
    at = end + separator.length;
  }
  return values;
}
