import { foldName, getField, listOf, type Row, rejectRow, setField, type Transformer } from '@rowpipe/core';
import { fieldsWhere, rowStep } from '../model/index.ts';

/** Puts the cells of `genre1`, `Genre 2`… into one list, `genre`, which a mapping can name. */
export function gatherNumbered(prefix: string): Transformer {
  const start = foldName(prefix);
  const isNumbered = (name: string): boolean =>
    foldName(name).startsWith(start) && /^\d+$/.test(foldName(name).slice(start.length));
  return rowStep(({ shape }) => {
    const known = shape.columns?.map(({ name }) => name).filter(isNumbered);
    if (known?.length === 0) return { shape, change: (row) => row };
    const others = shape.columns?.filter(({ name }) => !known?.includes(name) && name !== prefix);
    return {
      shape: { ...shape, columns: others && [...others, { name: prefix }] },
      change(row) {
        const names = known ?? Object.keys(Object(row)).filter(isNumbered);
        if (names.length === 0) return row;
        const result = fieldsWhere(row, (name) => !names.includes(name));
        setField(
          result,
          prefix,
          names.map((name) => getField(row, name) ?? null),
        );
        return result;
      },
    };
  });
}

/** `gatherNumbered` backwards. Without a `count` there is always a first column, so that no links can be told from no word of them. */
export function spreadNumbered(prefix: string, count: number | undefined): Transformer {
  const namesFor = (length: number): string[] => Array.from({ length }, (_, at) => `${prefix}${at + 1}`);
  return rowStep(({ shape }) => {
    const spread =
      count && shape.columns?.flatMap((one) => (one.name === prefix ? namesFor(count).map((name) => ({ name })) : one));
    return {
      shape: { ...shape, columns: spread || undefined },
      change(row) {
        const items = listOf(getField(row, prefix) ?? undefined);
        if (count && items.length > count) {
          const reason = `has ${items.length} items, and there are columns for ${count}`;
          throw rejectRow(reason, {
            field: prefix,
            code: 'LIMIT_EXCEEDED',
            reasonCode: 'TOO_LONG',
            facts: { max: count, unit: 'items' },
          });
        }
        const cells = namesFor(count ?? Math.max(1, items.length)).map((name, at) => [name, items[at] ?? null]);
        return Object.fromEntries(
          Object.entries(row).flatMap((entry) => (entry[0] === prefix ? cells : [entry])),
        ) as Row;
      },
    };
  });
}
