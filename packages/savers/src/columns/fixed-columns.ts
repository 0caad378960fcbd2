import { getField, isPlainObject, matchName, type Row, rejectRow } from '@rowpipe/core';
import { type CellMaker, isNested } from './cell-maker.ts';

/** Gives the cells of a row, one for each column, or throws its rejection. */
export type CellsOf = (row: Row) => unknown[];

/** The field of that name, or else the nested value that a dotted name leads to. */
function valueAt(row: Row, name: string): unknown {
  if (Object.hasOwn(row, name)) return row[name];
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    const inner = getField(row, name.slice(0, dot));
    const value = isPlainObject(inner) ? valueAt(inner, name.slice(dot + 1)) : undefined;
    if (value !== undefined) return value;
  }
  return undefined;
}

/** Cells for columns that the user chose. Other fields are left out. */
export function chosenColumns(names: readonly string[], cellOf: CellMaker): CellsOf {
  return (row) => names.map((name) => cellOf(valueAt(row, name), name, row));
}

/** Cells for columns that must take every field: a value with no column rejects its row. */
export function fixedColumns(names: readonly string[], cellOf: CellMaker): CellsOf {
  const places = new Map(names.map((name, index) => [name, index]));
  const keys = names.map((name) => Object.keys({ [name]: null })[0]);
  const empty: unknown[] = names.map(() => null);

  function place(cells: unknown[], field: string, value: unknown, row: Row): void {
    if (value === null || value === undefined) return;
    const index = places.get(field) ?? places.get(matchName(field, names) ?? field);
    if (index !== undefined) {
      places.set(field, index);
      if (cells[index] !== null)
        throw rejectRow(`is a second value for the column ${names[index]}`, {
          field,
          value,
          reasonCode: 'FIELD_CONFLICT',
        });
      cells[index] = cellOf(value, names[index], row);
    } else if (isNested(value) && names.some((name) => name.startsWith(`${field}.`))) {
      for (const key of Object.keys(value)) place(cells, `${field}.${key}`, value[key], row);
    } else {
      throw rejectRow('has no column in the header', {
        field,
        value,
        code: 'COLUMN_MISMATCH',
        reasonCode: 'UNKNOWN_COLUMN',
      });
    }
  }

  return (row) => {
    const cells = empty.slice();
    let index = 0;
    // `for in` reads fields by their position. Measured against looking each name up.
    for (const field in row) {
      if (field === keys[index] && cells[index] === null) cells[index] = cellOf(row[field], field, row);
      else place(cells, field, row[field], row);
      index++;
    }
    return cells;
  };
}
