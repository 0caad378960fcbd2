import { generate, isInheritedName, literal, type Row, setField } from '@rowpipe/core';
import type { Key } from './keys.ts';

/** A field of a new row. It is `values[value]`, or without `value` the old row's field of the same name. */
export interface FieldSource {
  readonly name: string;
  readonly value?: number;
}

export type FieldCopier = (row: Row, values: Key) => Row;

/** A value that is `undefined` leaves its field absent. */
export function copyFields(fields: readonly FieldSource[], row: Row, values: Key): Row {
  const result: Row = {};
  for (const { name, value } of fields) {
    if (value === undefined) setField(result, name, row[name]);
    else if (values[value] !== undefined) setField(result, name, values[value]);
  }
  return result;
}

/**
 * `copyFields`, written out for these fields. It uses a constructor of plain objects: V8 moves the objects of a literal
 * to the old generation once many have outlived a collection, as the rows of a large batch do.
 */
export function fieldCopier(fields: readonly FieldSource[]): FieldCopier {
  const plain: FieldCopier = (row, values) => copyFields(fields, row, values);
  if (fields.some(({ name }) => isInheritedName(name))) return plain;
  const absent = fields.flatMap(({ value }) => (value === undefined ? [] : `values[${value}] === undefined`));
  const stores = fields.map(
    ({ name, value }) =>
      `this[${literal(name)}] = ${value === undefined ? `row[${literal(name)}]` : `values[${value}]`};`,
  );
  const body = `const Copy = (0, function (row, values) { ${stores.join('')} });
    Copy.prototype = Object.prototype;
    return (row, values) => ${absent.join(' || ') || false} ? plain(row, values) : new Copy(row, values);`;
  return generate<FieldCopier>({ plain }, body) ?? plain;
}
