import { getField, type Problem, type Row } from '@rowpipe/core';
import { type Cell, type Coercer, CoercionError } from '../../coercion/index.ts';
import { RowError } from '../../contracts/index.ts';
import { coercionProblem, columnOf } from '../columns.ts';
import type { SqlDialect } from '../dialect.ts';
import type { SqlColumn, SqlTable } from '../table.ts';
import { confinedCoercer, fillsNull, touchedColumn } from '../view/view-cells.ts';

/** Turns the keys and rows that a session is given into cells. */
export class SessionCoercion {
  readonly #dialect: SqlDialect;
  readonly #coercers = new Map<SqlColumn, Coercer>();

  constructor(dialect: SqlDialect) {
    this.#dialect = dialect;
  }

  /** The column's coercer, which passes null and absence through. */
  #coercerOf(column: SqlColumn): Coercer {
    let known = this.#coercers.get(column);
    if (!known) {
      const coerce = this.#dialect.coerce(column, {});
      known = (value) => (value === null || value === undefined ? value : coerce(value));
      this.#coercers.set(column, known);
    }
    return known;
  }

  /** The keys that can match anything, as cells, and where each of them stood. */
  keys(key: readonly SqlColumn[], keys: readonly (readonly unknown[])[]): { at: number[]; cells: Cell[][] } {
    const coercers = key.map((column) => this.#coercerOf(column));
    const coerced = keys.map((values) => coercers.map((coerce, at) => coerce(values[at]) ?? null));
    const at = [...keys.keys()].filter((one) =>
      coerced[one].every((cell) => cell !== null && !(cell instanceof CoercionError)),
    );
    return { at, cells: at.map((one) => coerced[one] as Cell[]) };
  }

  /** The rows as cells of the given fields, followed by every other field that they have. */
  rows(table: SqlTable, rows: readonly Row[], first: readonly string[]): { columns: SqlColumn[]; cells: Cell[][] } {
    const names = new Set(first);
    for (const row of rows) for (const name of Object.keys(row)) if (row[name] !== undefined) names.add(name);
    const isWritten = (column: SqlColumn): boolean => !column.computed && column !== touchedColumn(table);
    const fields = [...names].filter((name) => first.includes(name) || isWritten(columnOf(table, name)));
    const columns = fields.map((name) => columnOf(table, name));
    const coercers = columns.map((column) => confinedCoercer(table, column, this.#coercerOf(column)));
    const whenNull = columns.map((column) => (fillsNull(table, column) ? undefined : (column.nullCell ?? null)));
    const cells = rows.map((row, index) => {
      let problems: Problem[] | undefined;
      const coerced = new Array<Cell>(columns.length);
      for (let at = 0; at < columns.length; at++) {
        const value = getField(row, fields[at]);
        const cell = value === undefined ? value : coercers[at](value);
        if (!(cell instanceof CoercionError)) coerced[at] = cell === null ? whenNull[at] : cell;
        else problems = [...(problems ?? []), coercionProblem(fields[at], value, cell, columns[at])];
      }
      if (problems) throw new RowError(problems, index);
      return coerced;
    });
    return { columns, cells };
  }
}
