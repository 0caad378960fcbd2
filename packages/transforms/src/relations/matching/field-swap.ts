import {
  type Column,
  foldName,
  type Row,
  RowpipeError,
  type Shape,
  type StepContext,
  setField,
  suggestName,
} from '@rowpipe/core';
import type { Table } from '@rowpipe/databases/contracts';
import type { Key } from './keys.ts';
import { columnNamed, fieldsOf } from './schema.ts';

/** Replaces some fields by others, which take the place of the first, or else come last. */
export class FieldSwap {
  readonly #removed: ReadonlySet<string>;
  readonly #added: readonly string[];

  constructor(removed: readonly string[], added: readonly string[]) {
    this.#removed = new Set([...removed, ...added]);
    this.#added = added;
  }

  /** A value that is `undefined` leaves its field absent. */
  row(row: Row, values: Key): Row {
    const result: Row = {};
    let placed = false;
    for (const name of Object.keys(row)) {
      if (this.#removed.has(name)) placed ||= this.#place(result, values);
      else if (name === '__proto__') setField(result, name, row[name]);
      else result[name] = row[name];
    }
    if (!placed) this.#place(result, values);
    return result;
  }

  #place(row: Row, values: Key): true {
    for (let index = 0; index < values.length; index++) {
      if (values[index] !== undefined) setField(row, this.#added[index], values[index]);
    }
    return true;
  }

  shape(shape: Shape, types: readonly Column['type'][] = []): Shape {
    if (!shape.columns) return shape;
    const first = shape.columns.findIndex(({ name }) => this.#removed.has(name));
    const columns = shape.columns.filter(({ name }) => !this.#removed.has(name));
    const added = this.#added.map((name, index) => (types[index] ? { name, type: types[index] } : { name }));
    return { ...shape, columns: columns.toSpliced(first < 0 ? columns.length : first, 0, ...added) };
  }
}

export const typesOf = (table: Table, columns: readonly string[]): Column['type'][] =>
  columns.map((name) => columnNamed(table, name)?.type);

/** Fails if the rows are known to lack one of the fields. */
export function requireFields(owner: string, shape: Shape, fields: readonly string[]): void {
  const known = fieldsOf(shape);
  const lacking = known && fields.find((field) => !known.includes(field));
  if (!known || lacking === undefined) return;
  throw new RowpipeError('COLUMN_MISMATCH', `${owner} needs the field "${lacking}", which the rows lack`, {
    source: shape.source,
    hint: suggestName(lacking, known),
  });
}

/** Whether the rows may have these fields. A source may leave a relation out, but not a part of one. */
export function offersFields(owner: string, { shape, notice }: StepContext, fields: readonly string[]): boolean {
  const known = fieldsOf(shape)?.map(foldName);
  if (known && !fields.some((field) => known.includes(foldName(field)))) {
    notice(`${owner} has nothing to do: the rows have no field "${fields[0]}"`);
    return false;
  }
  requireFields(owner, shape, fields);
  return true;
}

/** The shape with an instruction for the saver. */
export const withAttachment = (shape: Shape, field: string, attachment: unknown): Shape => ({
  ...shape,
  attachments: new Map(shape.attachments).set(field, attachment),
});
