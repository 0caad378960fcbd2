import { ABSENT_FIELD, type Column, REJECT_FIELDS, type Row, rejectRow } from '@rowpipe/core';
import { type CellMaker, isNested, isRejectRow } from './cell-maker.ts';

/** Deeper objects are one JSON cell, which also ends the walk through one that holds itself. */
const DEEPEST = 32;

interface Found {
  readonly column: Column;
  /** The position of its cell in the rows that `cellsOf` gives. */
  readonly slot: number;
  /** The row's own field that it comes from. */
  readonly field: string;
  filled: boolean;
  /** How many rows have it, and in how many of them it is null. */
  rows: number;
  nulls: number;
}

type Leaf = readonly [name: string, field: string, cell: unknown];

/** Collects the columns from the rows themselves, where the source declares none. A rejected row adds none. */
export class FoundColumns {
  readonly #found = new Map<string, Found>();
  readonly #parents = new Set<string>();
  readonly #cellOf: CellMaker;
  #rejects = 0;

  constructor(declared: readonly Column[], cellOf: CellMaker) {
    this.#cellOf = cellOf;
    for (const column of declared) this.#add(column, column.name);
  }

  #add(column: Column, field: string): Found {
    const found = { column, slot: this.#found.size, field, filled: false, rows: 0, nulls: 0 };
    this.#found.set(column.name, found);
    const { name } = column;
    for (let dot = name.indexOf('.', field.length); dot >= 0; dot = name.indexOf('.', dot + 1)) {
      this.#parents.add(name.slice(0, dot));
    }
    return found;
  }

  #leavesOf(row: Row, deepest: number): Leaf[] {
    const leaves: Leaf[] = [];
    const above: Row[] = [];
    const walk = (name: string, field: string, value: unknown): void => {
      const nested = above.length < deepest && isNested(value) && !above.includes(value);
      if (nested && !this.#found.get(name)?.column.type) {
        above.push(value);
        for (const key of Object.keys(value)) walk(`${name}.${key}`, field, value[key]);
        above.pop();
      } else if (value !== undefined) {
        if (!this.#found.has(name)) this.#cellOf(name, '', row);
        leaves.push([name, field, this.#cellOf(value, name, row)]);
      }
    };
    for (const field of Object.keys(row)) walk(field, field, row[field]);
    return leaves;
  }

  /** A row's cells by slot. The list is as long as the columns found so far, and has no cell for an absent field. */
  cellsOf(row: Row): unknown[] {
    let leaves = this.#leavesOf(row, DEEPEST);
    const twice = leaves.some(([name, field]) => name !== field) ? repeatedName(leaves) : undefined;
    if (twice !== undefined) {
      if (!isRejectRow(row))
        throw rejectRow('is the name of both a field and a nested value', {
          field: twice,
          reasonCode: 'FIELD_CONFLICT',
        });
      leaves = this.#leavesOf(row, 0);
    }
    const cells: unknown[] = new Array(this.#found.size).fill(undefined);
    if (isRejectRow(row)) this.#rejects++;
    for (const [name, field, cell] of leaves) {
      const found = this.#found.get(name) ?? this.#add({ name }, field);
      found.filled ||= cell !== null;
      found.rows++;
      if (cell === null) found.nulls++;
      cells[found.slot] = cell;
    }
    return cells;
  }

  /** The final columns, and what puts a row's cells in their order. Rejects that lack fields get a column to list them. */
  settle(): { readonly columns: readonly Column[]; arrange(cells: readonly unknown[]): unknown[] } {
    const layout = this.#layout();
    const columns = layout.map(({ column }) => column);
    const arrange = (cells: readonly unknown[]): unknown[] => layout.map(({ slot }) => cells[slot] ?? null);
    // Where an object is null, so are its fields.
    const above = layout.map(({ column: { name }, field }) =>
      this.#rejects > 0 && name !== field
        ? [...this.#found.values()].filter(({ column }) => name.startsWith(`${column.name}.`))
        : [],
    );
    const isLacked = ({ rows }: Found, at: number): boolean =>
      above[at].reduce((sum, { nulls }) => sum + nulls, rows) < this.#rejects;
    if (this.#found.has(ABSENT_FIELD) || !layout.some(isLacked)) return { columns, arrange };
    const place = columns.length - REJECT_FIELDS.length;
    return {
      columns: columns.toSpliced(place, 0, { name: ABSENT_FIELD, type: { kind: 'text' } }),
      arrange: (cells) => {
        const absent = layout.filter(
          ({ slot }, at) => cells[slot] === undefined && !above[at].some((one) => cells[one.slot] === null),
        );
        const names = JSON.stringify(absent.map(({ column }) => column.name));
        return arrange(cells).toSpliced(
          place,
          0,
          absent.length > 0 ? this.#cellOf(names, ABSENT_FIELD, { _line: 0, _error: '' }) : null,
        );
      },
    };
  }

  /** The columns of one field side by side, and a reject's own two last. */
  #layout(): Found[] {
    const groups = new Map<string, Found[]>();
    for (const found of this.#found.values()) {
      const group = groups.get(found.field) ?? [];
      groups.set(found.field, group);
      // A field that is null where it is not an object needs no column beside its dotted ones.
      if (found.filled || !this.#parents.has(found.column.name)) group.push(found);
    }
    const last = REJECT_FIELDS.every((name) => groups.has(name)) ? REJECT_FIELDS : [];
    const fields = [...groups.keys()].filter((field) => !last.includes(field));
    return [...fields, ...last].flatMap((field) => groups.get(field) ?? []);
  }
}

function repeatedName(leaves: readonly Leaf[]): string | undefined {
  const seen = new Set<string>();
  return leaves.find(([name]) => seen.size === seen.add(name).size)?.[0];
}
