import {
  type Batch,
  getField,
  isInheritedName,
  type Origin,
  type Problem,
  positionOf,
  type Row,
  RowpipeError,
  suggestName,
} from '@rowpipe/core';
import { type Cell, type Coercer, CoercionError } from '@rowpipe/databases/coercion';
import { isAssociation } from '@rowpipe/databases/contracts';
import { coercionProblem, columnNames, findColumn, type SqlColumn } from '@rowpipe/databases/sql';
import type { TableJob } from '../table-job.ts';

const NULL = new CoercionError('is not allowed');

/** A field with the column that it goes to. */
export interface Field {
  readonly name: string;
  readonly column: SqlColumn;
  readonly coerce: Coercer;
  /** `row[name]` could give something inherited. */
  readonly inherited: boolean;
  /** The cell of a null: null, absent for a generated id, or a misfit. */
  readonly whenNull: Cell | CoercionError;
}

/** Matches the rows' fields with the table's columns, as they appear, and fits their values. */
export class Fields {
  /** Only ever grows. */
  readonly list: Field[] = [];
  columns: readonly SqlColumn[] = [];
  readonly #job: TableJob;
  readonly #known = new Set<string>();
  /** Fields that have another use, and need no column. */
  readonly #spare: ReadonlySet<string>;

  constructor(job: TableJob, spare: readonly string[]) {
    const { columns, attachments } = job.context.shape;
    this.#job = job;
    this.#spare = new Set(spare);
    for (const [name, attachment] of attachments ?? []) if (isAssociation(attachment)) this.#known.add(name);
    this.#add((columns ?? []).map(({ name }) => name));
  }

  learn({ rows, origins }: Batch<Row>): void {
    if (this.#job.context.shape.columns) return;
    for (const [index, row] of rows.entries()) {
      if (typeof row !== 'object' || row === null || Array.isArray(row)) {
        throw new RowpipeError('COLUMN_MISMATCH', 'a table takes rows that are objects', positionOf(origins[index]));
      }
      for (const name in row) {
        if (this.#known.has(name) || row[name] === undefined) continue;
        this.#add(
          Object.keys(row).filter((one) => row[one] !== undefined),
          origins[index],
        );
      }
    }
  }

  #add(names: readonly string[], origin?: Origin): void {
    const { table, context, options, reading, session } = this.#job;
    const at = origin ? positionOf(origin) : { source: context.shape.source };
    const exact = new Set(columnNames(table.columns).filter((name) => names.includes(name)));
    for (const name of names) {
      if (this.#known.has(name)) continue;
      this.#known.add(name);
      const column = findColumn(table, name);
      const twin = column && column.name !== name && exact.has(column.name) ? column.name : this.fieldOf(column)?.name;
      if (column?.computed) {
        context.notice(`field "${name}" is ignored: the database computes column ${column.name}`);
      } else if (column && twin === undefined) {
        const whenNull = column.autoIncrement ? undefined : column.nullable || table.hasTriggers ? null : NULL;
        const coerce = session.dialect.coerce(column, reading.zonesFor(column.name));
        this.list.push({ name, column, coerce, inherited: isInheritedName(name), whenNull });
        this.columns = [...this.columns, column];
      } else if (options.unknownColumns === 'ignore' && (!column || exact.has(column.name))) {
        context.notice(`field "${name}" is ignored: table ${table.name} has no such column`);
      } else if (column) {
        const message = `the fields "${twin}" and "${name}" both go to column ${column.name}`;
        throw new RowpipeError('COLUMN_MISMATCH', message, { ...at, hint: 'Rename or drop one of them.' });
      } else if (!this.#spare.has(name)) {
        const free = columnNames(table.columns).filter((one) => !exact.has(one));
        const hint = `${suggestName(name, free.length > 0 ? free : columnNames(table.columns))} To leave such fields out, set unknownColumns to 'ignore'.`;
        throw new RowpipeError('COLUMN_MISMATCH', `table ${table.name} has no column for the field "${name}"`, {
          ...at,
          hint,
        });
      }
    }
  }

  fieldOf(column: SqlColumn | undefined): Field | undefined {
    return this.list.find((field) => field.column === column);
  }

  /** The row's cells, or nothing if a value does not fit. */
  coerce(row: Row): Cell[] | undefined {
    const { list } = this;
    const cells: Cell[] = new Array(list.length);
    for (let at = 0; at < list.length; at++) {
      const field = list[at];
      const value = field.inherited ? getField(row, field.name) : row[field.name];
      if (value === undefined) continue;
      let cell = value === null ? null : field.coerce(value);
      if (cell === null) cell = field.whenNull;
      if (typeof cell === 'object' && cell instanceof CoercionError) return undefined;
      cells[at] = cell as Cell;
    }
    return cells;
  }

  /** Why `coerce` gave nothing. */
  problemsOf(row: Row): Problem[] {
    return this.list.flatMap(({ name, column, coerce, whenNull }): Problem[] => {
      const value = getField(row, name);
      const cell = value === undefined ? undefined : ((value === null ? null : coerce(value)) ?? whenNull);
      if (cell !== NULL) return cell instanceof CoercionError ? [coercionProblem(name, value, cell, column)] : [];
      return [
        {
          field: name,
          code: 'CONSTRAINT_VIOLATION',
          reason: `a value is required (column ${column.name} is not null)`,
        },
      ];
    });
  }

  /** Names the fields, rather than the columns, in a database's refusal. */
  blame(problems: readonly Problem[]): Problem[] {
    return problems.map((problem) => {
      const field = this.list.find(({ column }) => column.name === problem.field);
      return field ? { ...problem, field: field.name } : problem;
    });
  }
}
