import { isPlainObject, type Row } from '@rowpipe/core';

/** Rows as they are; or, where all have the same fields, those once and then the cells, in half the bytes. */
export type RowGrid =
  { readonly rows: readonly unknown[] } | { readonly names: readonly string[]; readonly cells: readonly unknown[] };

export function toGrid(rows: readonly unknown[]): RowGrid {
  const names = isPlainObject(rows[0]) ? Object.keys(rows[0]) : [];
  if (names.length === 0) return { rows };
  const cells: unknown[] = [];
  for (const row of rows) {
    if (!isPlainObject(row)) return { rows };
    let at = 0;
    for (const name in row) {
      if (name !== names[at++]) return { rows };
      cells.push(row[name]);
    }
    if (at !== names.length) return { rows };
  }
  return { names, cells };
}

export function fromGrid(grid: RowGrid): readonly unknown[] {
  if ('rows' in grid) return grid.rows;
  const { names, cells } = grid;
  // A copy has each field as its own, so even `__proto__` can be assigned.
  const blank: Row = Object.fromEntries(names.map((name) => [name, null]));
  const rows: Row[] = [];
  for (let at = 0; at < cells.length; ) {
    const row = { ...blank };
    for (const name of names) row[name] = cells[at++];
    rows.push(row);
  }
  return rows;
}
