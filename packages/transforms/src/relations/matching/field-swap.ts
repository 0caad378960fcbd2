import { type Column, foldName, type Row, type Shape, type StepContext, unknownColumn } from '@rowpipe/core';
import type { Table } from '@rowpipe/databases/contracts';
import { copyFields, type FieldCopier, type FieldSource, fieldCopier } from './field-copier.ts';
import type { Key } from './keys.ts';
import { columnNamed, fieldsOf } from './schema.ts';

/** Rows of a source nearly always have the same fields. Beyond this many different lists, no more are compiled. */
const MOST_LAYOUTS = 8;

function sameFields(a: readonly string[], b: readonly string[]): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

/** Replaces some fields by others, which take the place of the first, or else come last. */
export class FieldSwap {
  readonly #removed: ReadonlySet<string>;
  readonly #added: readonly string[];
  readonly #layouts: { readonly names: readonly string[]; readonly copy: FieldCopier }[] = [];
  #rows = 0;

  constructor(removed: readonly string[], added: readonly string[]) {
    this.#removed = new Set([...removed, ...added]);
    this.#added = added;
  }

  /** A value that is `undefined` leaves its field absent. */
  row(row: Row, values: Key): Row {
    const names = Object.keys(row);
    for (const layout of this.#layouts) if (sameFields(layout.names, names)) return layout.copy(row, values);
    const fields = this.#swapped<FieldSource>(
      names.map((name) => ({ name })),
      this.#added.map((name, value) => ({ name, value })),
    );
    // Some swaps are made for a single row, which would not repay compiling.
    if (this.#rows++ > 0 && this.#layouts.length < MOST_LAYOUTS)
      this.#layouts.push({ names, copy: fieldCopier(fields) });
    return copyFields(fields, row, values);
  }

  #swapped<T extends { readonly name: string }>(fields: readonly T[], added: readonly T[]): T[] {
    const first = fields.findIndex(({ name }) => this.#removed.has(name));
    const kept = fields.filter(({ name }) => !this.#removed.has(name));
    return kept.toSpliced(first < 0 ? kept.length : first, 0, ...added);
  }

  shape(shape: Shape, types: readonly Column['type'][] = []): Shape {
    if (!shape.columns) return shape;
    const added = this.#added.map((name, index) => (types[index] ? { name, type: types[index] } : { name }));
    return { ...shape, columns: this.#swapped<Column>(shape.columns, added) };
  }
}

export const typesOf = (table: Table, columns: readonly string[]): Column['type'][] =>
  columns.map((name) => columnNamed(table, name)?.type);

/** Fails if the rows are known to lack one of the fields. */
export function requireFields(owner: string, shape: Shape, fields: readonly string[]): void {
  const known = fieldsOf(shape);
  const lacking = known && fields.find((field) => !known.includes(field));
  if (!known || lacking === undefined) return;
  throw unknownColumn(`${owner} needs the field "${lacking}", which the rows lack`, lacking, known, shape.source);
}

/** Whether the rows may have these fields. A source may leave a relation out, but not a part of one. */
export function offersFields(owner: string, { shape, notice }: StepContext, fields: readonly string[]): boolean {
  const known = fieldsOf(shape)?.map(foldName);
  if (known && !fields.some((field) => known.includes(foldName(field)))) {
    notice(`${owner} has nothing to do: the rows have no field "${fields[0]}"`, undefined, {
      code: 'RELATION_FIELD_MISSING',
      facts: { step: owner, field: fields[0] },
    });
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
