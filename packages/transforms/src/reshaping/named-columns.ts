import { type Column, type Row, type Shape, setField } from '@rowpipe/core';
import { missingColumn, type Source, SourceFinder } from '../paths/index.ts';

/** Finds columns that a step cannot do without. */
export function requiredSources(names: readonly string[], shape: Shape): Source[] {
  const finder = new SourceFinder(shape, names);
  return names.map((name) => {
    const source = finder.find(name);
    if (source.missing) throw missingColumn([name], shape);
    return source;
  });
}

/** A copy of a row with only some of its fields. */
export function fieldsOf(row: Row, keep: (name: string) => boolean): Row {
  const copy: Row = {};
  for (const name of Object.keys(row)) if (keep(name)) setField(copy, name, row[name]);
  return copy;
}

export const typed = (name: string, type: Column['type']): Column => (type ? { name, type } : { name });
