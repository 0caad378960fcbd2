import {
  type Batch,
  type ColumnType,
  getField,
  isInheritedName,
  type Origin,
  type Problem,
  positionOf,
  type Row,
  RowpipeError,
  suggestName,
} from '@rowpipe/core';
import { type Cell, type Coercer, CoercionError, jsonValuesCoercer } from '@rowpipe/databases/coercion';
import { isAssociation } from '@rowpipe/databases/contracts';
import type { FieldFormat, FormatInference } from '@rowpipe/databases/formats';
import {
  coercionProblem,
  columnNames,
  confinedCoercer,
  fillsNull,
  findColumn,
  isScopeColumn,
  type SqlColumn,
  type SqlTable,
  touchedColumn,
} from '@rowpipe/databases/sql';
import { noteTouchedField } from '../../table/index.ts';
import type { TableJob } from '../table-job.ts';

const NULL = new CoercionError('is not allowed', 'REQUIRED');
const UNREADABLE = new CoercionError("is not in its field's format", 'FORMAT_MISMATCH');

/** A field with the column that it goes to. */
export interface Field {
  readonly name: string;
  readonly column: SqlColumn;
  readonly coerce: Coercer;
  /** For text that goes to a number or date column. */
  readonly format: FieldFormat | undefined;
  /** `row[name]` could give something inherited. */
  readonly inherited: boolean;
  /** The cell of a null: null, absent for a generated id, or an error. */
  readonly whenNull: Cell | CoercionError;
  /** Its column is one of the scope's. Only `coerce` knows that, so no value may go around it. */
  readonly confined?: boolean;
}

/** A trigger may fill a required column, so with one the server judges the null. */
function cellOfNull(table: SqlTable, column: SqlColumn): Field['whenNull'] {
  if (fillsNull(table, column)) return undefined;
  return column.nullCell ?? (column.nullable || (table.hasTriggers && !column.replacesNull) ? null : NULL);
}

/** The cell of a value as the source has it. */
export function cellOf({ format, coerce, whenNull }: Field, value: unknown): Cell | CoercionError {
  if (value === undefined) return undefined;
  if (value === null) return whenNull;
  const standard = format && typeof value === 'string' ? format.parse(value) : value;
  if (standard !== value && typeof standard === 'object') return UNREADABLE;
  return coerce(standard) ?? whenNull;
}

/** Matches the rows' fields with the table's columns, as they appear, and coerces their values. */
export class Fields {
  /** Only ever grows. */
  readonly list: Field[] = [];
  columns: readonly SqlColumn[] = [];
  readonly #job: TableJob;
  readonly #inference: FormatInference;
  readonly #known = new Set<string>();
  /** The fields of the last row that was looked at closely, all of them known. */
  #usual: readonly string[] = [];
  /** Fields that have another use, and need no column. */
  readonly #optional: ReadonlySet<string>;

  constructor(job: TableJob, inference: FormatInference, optional: readonly string[]) {
    this.#inference = inference;
    const { columns, attachments } = job.context.shape;
    this.#job = job;
    this.#optional = new Set(optional);
    for (const [name, attachment] of attachments ?? []) if (isAssociation(attachment)) this.#known.add(name);
    this.#add((columns ?? []).map(({ name }) => name));
  }

  /** The first row from `start` on that has a field which is not known yet, or else the number of rows. */
  firstUnknown({ rows, origins }: Batch<Row>, start: number): number {
    if (this.#job.context.shape.columns) return rows.length;
    for (let index = start; index < rows.length; index++) {
      const row = rows[index];
      if (typeof row !== 'object' || row === null || Array.isArray(row)) {
        throw new RowpipeError('COLUMN_MISMATCH', 'a table takes rows that are objects', positionOf(origins[index]));
      }
      let at = 0;
      for (const name in row) {
        if (name !== this.#usual[at++] && !this.#known.has(name) && row[name] !== undefined) return index;
      }
    }
    return rows.length;
  }

  /** Adds the fields of a row. */
  learn(row: Row, origin: Origin): void {
    const names: string[] = [];
    for (const name in row) if (row[name] !== undefined) names.push(name);
    this.#add(names, origin);
    this.#usual = names;
  }

  /** Adds those fields of a row that have a column to themselves. */
  learnAny(row: Row): void {
    for (const name of Object.keys(row)) if (!this.fieldOf(findColumn(this.#job.table, name))) this.#add([name]);
  }

  #add(names: readonly string[], origin?: Origin): void {
    const { table, context, options, formats, session } = this.#job;
    const at = origin ? positionOf(origin) : { source: context.shape.source };
    const exact = new Set(columnNames(table.columns).filter((name) => names.includes(name)));
    for (const name of names) {
      if (this.#known.has(name)) continue;
      this.#known.add(name);
      const column = findColumn(table, name);
      const twin = column && column.name !== name && exact.has(column.name) ? column.name : this.fieldOf(column)?.name;
      if (column?.computed) {
        context.notice(`field "${name}" is ignored: the database computes column ${column.name}`, undefined, {
          code: 'COMPUTED_COLUMN_IGNORED',
          facts: { field: name, column: column.name },
        });
      } else if (column && column === touchedColumn(table)) {
        noteTouchedField(context, name, column.name);
      } else if (column && twin === undefined) {
        const source = context.shape.columns?.find((one) => one.name === name)?.type;
        const coerce = confinedCoercer(
          table,
          column,
          jsonValuesCoercer(
            labelCoercer(session.dialect.coerce(column, formats.zonesFor(column.name), source), source),
            column.type,
            context.shape,
          ),
        );
        const confined = isScopeColumn(table, column);
        const format = column.ownNotation || confined ? undefined : this.#inference.watch(name, column.type);
        const whenNull = cellOfNull(table, column);
        this.list.push({ name, column, coerce, format, inherited: isInheritedName(name), whenNull, confined });
        this.columns = [...this.columns, column];
      } else if (options.unknownColumns === 'ignore' && (!column || exact.has(column.name))) {
        context.notice(`field "${name}" is ignored: table ${table.name} has no such column`, undefined, {
          code: 'FIELDS_IGNORED',
          facts: { fields: [name], table: table.name },
        });
      } else if (column) {
        const message = `the fields "${twin}" and "${name}" both go to column ${column.name}`;
        throw new RowpipeError('COLUMN_MISMATCH', message, { ...at, hint: 'Rename or drop one of them.' });
      } else if (!this.#optional.has(name)) {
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

  /** The cells of a row that is in the standard form, or nothing if a value does not fit. */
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
          reasonCode: 'REQUIRED',
        },
      ];
    });
  }

  /** Adds the columns of a violated constraint to the server's problems, and names the field in place of its column. */
  blame(problems: readonly Problem[]): Problem[] {
    return problems.map((problem) => {
      const columns = this.#job.table.constraints.get(problem.facts?.constraint as string);
      const keyed = problem.reasonCode !== 'CHECK_VIOLATION' && columns?.length === 1;
      const name = problem.field ?? (keyed ? columns[0] : undefined);
      const field = this.list.find(({ column }) => column.name === name)?.name ?? name;
      return { ...problem, field, ...(columns && { facts: { ...problem.facts, columns } }) };
    });
  }
}

const EMPTY_LABEL = new CoercionError('is not one of the values that the column takes', 'NOT_ALLOWED');

/** An empty label, which a lax MySQL stores in place of a wrong one, is no null as an empty cell of a file is. */
function labelCoercer(coerce: Coercer, source: ColumnType | undefined): Coercer {
  return source?.kind === 'enum' ? (value) => coerce(value) ?? (value === '' ? EMPTY_LABEL : null) : coerce;
}
