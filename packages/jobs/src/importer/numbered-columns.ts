import { getField, listOf, type Row, rejectRow, setField, type Transformer } from '@rowpipe/core';
import { rowCopier } from '@rowpipe/transforms/paths';
import { numberedTest } from '@rowpipe/transforms/reshaping';
import { rowStep } from '../model/index.ts';

/** Puts the cells of `genre1`, `Genre 2`… into one list, `genre`, which a mapping can name. */
export function gatherNumbered(prefix: string): Transformer {
  const isNumbered = numberedTest(prefix);
  return rowStep(({ shape }) => {
    const known = shape.columns?.map(({ name }) => name).filter(isNumbered);
    if (known?.length === 0) return { shape, change: (row) => row };
    const others = shape.columns?.filter(({ name }) => !known?.includes(name) && name !== prefix);
    const copy = rowCopier(shape, (name) => !(known ? known.includes(name) : isNumbered(name)));
    return {
      shape: { ...shape, columns: others && [...others, { name: prefix }] },
      change(row) {
        const names = known ?? Object.keys(Object(row)).filter(isNumbered);
        if (names.length === 0) return row;
        const result = copy(row);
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

/**
 * `gatherNumbered` backwards. Without a `count` there is always a first column: on import an empty cell removes a
 * row's links, while a missing column leaves them.
 */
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
