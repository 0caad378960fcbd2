import type { Column, Shape } from '@rowpipe/core';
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

export const typed = (name: string, type: Column['type']): Column => (type ? { name, type } : { name });
