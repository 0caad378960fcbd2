import { type Column, from, getField, isScalar, type Reader, type Row, type Saver, toText } from '@rowpipe/core';
import { stringifyJson } from '@rowpipe/text/json';
import { type Comparison, compareTable } from './compare-table.ts';
import type { Difference, TableDiff } from './diff-report.ts';

const COLUMNS: readonly Column[] = ['table', 'kind', 'key', 'column', 'a', 'b'].map((name) => ({
  name,
  type: { kind: 'text' },
}));

const textOf = (value: unknown): string | null =>
  value === null || value === undefined
    ? null
    : isScalar(value)
      ? toText(value)
      : stringifyJson(value, { lenient: true });

/** A row for each changed value, or one for a row that only one side has. */
function rowsOf(table: string, { kind, key, a, b }: Difference): Row[] {
  const start = { table, kind, key: textOf(key) };
  if (!a || !b) return [{ ...start, column: null, a: textOf(a), b: textOf(b) }];
  return Object.keys(a).map((column) => ({
    ...start,
    column,
    a: textOf(getField(a, column)),
    b: textOf(getField(b, column)),
  }));
}

/** Runs the comparisons one after the other, and saves all their differences. */
export async function writeDifferences(
  comparisons: AsyncIterable<Comparison>,
  saver: Saver,
  signal: AbortSignal | undefined,
): Promise<TableDiff[]> {
  const tables: TableDiff[] = [];
  const summed = async function* (comparison: Comparison): AsyncGenerator<Difference[]> {
    tables.push(yield* compareTable(comparison));
  };
  const reader: Reader = {
    async *read({ describe }) {
      describe({ columns: COLUMNS });
      for await (const comparison of comparisons) {
        for await (const page of summed(comparison))
          yield { rows: page.flatMap((one) => rowsOf(comparison.table, one)) };
      }
    },
  };
  await from(reader).to(saver, { signal });
  return tables;
}
