import { getField, invalidOption, matchName, type Problem, type Row, RowpipeError, suggestName } from '@rowpipe/core';
import { type Cell, CoercionError } from '@rowpipe/databases/coercion';
import { keyWithin } from '@rowpipe/databases/contracts';
import type { StatedFormats } from '@rowpipe/databases/formats';
import { columnNames, columnOf, findColumn, type SqlColumn } from '@rowpipe/databases/sql';
import type { TableJob } from '../table-job.ts';
import { cellOf, type Field, type Fields } from './fields.ts';

/** The columns by which rows are matched with stored ones; none for a plain append. */
export function keyColumns({ table, rules }: TableJob): SqlColumn[] {
  if (!rules.keyed) return [];
  const names = rules.key.length > 0 ? rules.key : table.primaryKey;
  if (names.length === 0)
    throw invalidOption('sqlSaver', `table ${table.name} has no primary key to match rows by`, 'Set key.', {
      options: ['key'],
    });
  const key = columnNames(names.map((name) => columnOf(table, name)));
  return keyWithin(key, Object.keys(table.scope?.values ?? {})).map((name) => columnOf(table, name));
}

function mayBeGrouped(text: string, { type: { kind } }: SqlColumn, { mark }: StatedFormats): boolean {
  if (kind === 'integer') return /[.,]/.test(text);
  return (kind === 'decimal' || kind === 'float') && mark === ',' && /\.\d{3}$/.test(text.trim());
}

const keyMissing = (field: string): Problem => ({ field, reason: 'the key has no value', reasonCode: 'KEY_MISSING' });

/** Finds the key in a row. */
export class RowKeys {
  readonly columns: readonly SqlColumn[];
  readonly #job: TableJob;
  readonly #fields: Fields;
  #positions: number[] = [];
  #positionsOf: unknown;

  constructor(job: TableJob, fields: Fields) {
    this.columns = keyColumns(job);
    this.#job = job;
    this.#fields = fields;
    const { columns, source } = job.context.shape;
    const missing = columns?.length ? this.columns.find((column) => !fields.fieldOf(column)) : undefined;
    if (columns && missing) {
      const names = columns.map(({ name }) => name);
      const advice =
        job.rules.key.length > 0
          ? { hint: suggestName(missing.name, names) }
          : { hint: 'Set key to the columns that identify a row.', facts: { options: ['key'] } };
      const message = `there is no field for the key column ${missing.name}`;
      throw new RowpipeError('COLUMN_MISMATCH', message, { source, ...advice });
    }
  }

  /** Where the key's cells are among a row's. */
  get positions(): readonly number[] {
    const { columns } = this.#fields;
    if (this.#positionsOf !== columns) this.#positions = this.columns.map((column) => columns.indexOf(column));
    this.#positionsOf = columns;
    return this.#positions;
  }

  of(cells: readonly Cell[]): Cell[] {
    return this.positions.map((at) => cells[at]);
  }

  /** The keys of rows that fit their columns. */
  ofRows(rows: readonly Row[]): Cell[][] {
    const fields = this.columns.map((column) => this.#fields.fieldOf(column) as Field);
    return rows.map((row) => fields.map((field) => cellOf(field, getField(row, field.name)) as Cell));
  }

  /** A key with a null in it matches nothing, and would be inserted again by every run. */
  problemsOf(cells: readonly Cell[]): Problem[] | undefined {
    const { positions } = this;
    for (let at = 0; at < positions.length; at++) {
      if ((cells[positions[at]] ?? null) !== null) continue;
      const field = this.#fields.fieldOf(this.columns[at])?.name ?? this.columns[at].name;
      return [keyMissing(field)];
    }
    return undefined;
  }

  /** For a row with other problems: the parts of its key that are null, and whose columns would allow that. */
  missingIn(row: Row): Problem[] {
    return this.columns.flatMap((column) => {
      const field = this.#fields.fieldOf(column);
      return field?.whenNull === null && getField(row, field.name) === null ? keyMissing(field.name) : [];
    });
  }

  /** The key of a row that has not been coerced, if it has a usable one. */
  salvage(row: Partial<Row> | undefined): Cell[] | undefined {
    if (typeof row !== 'object' || row === null) return undefined;
    const { table, session, formats } = this.#job;
    const cells = this.columns.map((column) => {
      const field = this.#fields.fieldOf(column);
      const name = field?.name ?? Object.keys(row).find((one) => findColumn(table, one) === column);
      const value = name === undefined ? null : (getField(row, name) ?? null);
      // `1.000` may be a thousand; which stored row it means is not known for certain.
      if (value === null || (typeof value === 'string' && mayBeGrouped(value, column, formats))) return null;
      return (field?.coerce ?? session.dialect.coerce(column, formats.zonesFor(column.name)))(value);
    });
    return cells.some((cell) => cell === null || cell instanceof CoercionError) ? undefined : (cells as Cell[]);
  }
}

/** The field that holds a row's time under `updateIfNewer`, which need not have a column. */
export function timestampField({ rules, context }: TableJob): string | undefined {
  const names = context.shape.columns?.map(({ name }) => name);
  if (!rules.timestamp || !names?.length) return rules.timestamp?.field;
  const found = matchName(rules.timestamp.field, names);
  if (found !== undefined) return found;
  throw new RowpipeError('COLUMN_MISMATCH', `updateIfNewer needs the field "${rules.timestamp.field}"`, {
    source: context.shape.source,
    hint: `${suggestName(rules.timestamp.field, names)} Set compareTimestamp to use another.`,
  });
}
