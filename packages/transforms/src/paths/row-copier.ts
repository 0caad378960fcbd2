import { generate, literal, literalKey, type Row, type Shape, setField } from '@rowpipe/core';

/** A copy of a row with only some of its fields. They are added to `copy`, if that is given. */
export function fieldsWhere(row: Row, keep: (name: string) => boolean, copy: Row = {}): Row {
  for (const name of Object.keys(row)) if (keep(name)) setField(copy, name, row[name]);
  return copy;
}

/** Whether a row has exactly these fields, in this order. Unlike `Object.keys`, the loop makes no list. */
export function hasFields(row: Row, names: readonly string[]): boolean {
  let count = 0;
  for (const name in row) {
    // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 answers this form from the loop's own cache
    if (name !== names[count++] || !Object.prototype.hasOwnProperty.call(row, name)) return false;
  }
  return count === names.length;
}

/** Entries of an object literal that copy fields which `row` is known to have. */
export const copyingEntries = (names: readonly string[]): string[] =>
  names.map((name) => `${literalKey(name)}: row[${literal(name)}]`);

/** `fieldsWhere`, prepared for a shape. `keep` must always give the same answer for a name. */
export function rowCopier({ columns }: Shape, keep: (name: string) => boolean): (row: Row) => Row {
  const plain = (row: Row): Row => fieldsWhere(row, keep);
  if (!columns) return plain;
  const names = columns.map(({ name }) => name);
  const body = `return (row) => hasFields(row, names) ? { ${copyingEntries(names.filter(keep))} } : plain(row);`;
  return generate({ hasFields, names, plain }, body) ?? plain;
}
