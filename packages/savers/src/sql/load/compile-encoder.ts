import { fieldAccess, generate, getField, type Row } from '@rowpipe/core';
import { type Cell, CoercionError } from '@rowpipe/databases/coercion';
import type { ColumnEncoder, RowEncoder } from '@rowpipe/databases/sql';
import { cellOf, type Field } from '../columns/fields.ts';

/** Writes a row for the bulk loader. Gives false, and writes nothing, for a bad row or one that needs an `insert`. */
export type EncodeRow = (row: Row) => boolean;

/** What the loader may be sent in place of a field's value. */
export interface Blanks {
  /** Null, for a null. */
  readonly nulls: boolean;
  /** Null, for an absent value. */
  readonly absences: boolean;
}

type Write = (value: unknown) => boolean;

/** The way of a value that its column's encoder has declined, for that cell alone. */
function slowWriter(field: Field, { cell: write }: ColumnEncoder, encoder: RowEncoder, blanks: Blanks): Write {
  return (value) => {
    const cell = cellOf(field, value);
    if (cell !== null && cell !== undefined)
      return !(cell instanceof CoercionError) && write(cell as NonNullable<Cell>);
    if (!(cell === null ? blanks.nulls : blanks.absences)) return false;
    encoder.writeNull();
    return true;
  };
}

/** A column's encoder behind its field's number or date format, which may become known at any row. */
function fastWriter({ format, confined }: Field, { value: write }: ColumnEncoder): Write | undefined {
  if (confined) return undefined;
  if (!write || !format) return write;
  return (value) => {
    if (typeof value !== 'string' || !format.converts) return write(value);
    const standard = format.parse(value);
    return typeof standard === 'string' && write(standard);
  };
}

/** Writes what the table's view gives a column that no field goes to. */
function suppliedWriter(supply: () => Cell, { cell: write }: ColumnEncoder, encoder: RowEncoder): () => boolean {
  return () => {
    const cell = supply();
    if (cell !== null) return cell !== undefined && write(cell);
    encoder.writeNull();
    return true;
  };
}

/**
 * Joins the columns' encoders into one function. Written out for the columns, it takes a third less time. The
 * encoder has a column for each field, and then one for each of `supplies`.
 */
export function compileEncoder(
  fields: readonly Field[],
  encoder: RowEncoder,
  blanksOf: (field: Field) => Blanks,
  supplies: readonly (() => Cell)[] = [],
): EncodeRow {
  const slow = fields.map((field, at) => slowWriter(field, encoder.encoders[at], encoder, blanksOf(field)));
  const fast = fields.map((field, at) => fastWriter(field, encoder.encoders[at]));
  const scope: Record<string, unknown> = { encoder };
  const cells = fields.map(({ name }, at) => {
    Object.assign(scope, { [`fast${at}`]: fast[at], [`slow${at}`]: slow[at] });
    return `value = ${fieldAccess('row', name)};
      if (!(${fast[at] ? `fast${at}(value) || ` : ''}slow${at}(value))) { encoder.dropRow(); return false; }`;
  });
  const added = supplies.map((supply, at) => suppliedWriter(supply, encoder.encoders[fields.length + at], encoder));
  for (const [at, write] of added.entries()) {
    scope[`added${at}`] = write;
    cells.push(`if (!added${at}()) { encoder.dropRow(); return false; }`);
  }
  const body = `return (row) => { let value; encoder.startRow(); ${cells.join('\n')} encoder.endRow(); return true; };`;
  const plain: EncodeRow = (row) => {
    encoder.startRow();
    for (let at = 0; at < fields.length; at++) {
      const value = getField(row, fields[at].name);
      if (fast[at]?.(value) || slow[at](value)) continue;
      encoder.dropRow();
      return false;
    }
    const whole = added.every((write) => write());
    if (whole) encoder.endRow();
    else encoder.dropRow();
    return whole;
  };
  return generate<EncodeRow>(scope, body) ?? plain;
}
