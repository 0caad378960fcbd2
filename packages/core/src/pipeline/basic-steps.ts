import type { Awaitable, Origin } from '../contracts/batch.ts';
import type { Transformer } from '../contracts/transformer.ts';
import { isPlainObject } from '../values/fields.ts';
import { andThen, rowByRow, SKIP } from './row-by-row.ts';

export type RowFunction<T, R> = (row: T, origin: Origin) => Awaitable<R>;

export function filterStep<T>(keep: RowFunction<T, unknown>): Transformer<T, T> {
  const rowIf = (wanted: unknown, row: T): T | typeof SKIP => (wanted ? row : SKIP);
  const apply = (row: T, origin: Origin) => andThen(keep(row, origin), rowIf, row) as Awaitable<T | typeof SKIP>;
  return {
    open: ({ shape }) => ({
      shape,
      transform: (batch) => rowByRow<T, T>(batch, apply),
      salvage: (row) => row,
      rolledBack: () => {},
    }),
  };
}

export function mapStep<In, Out>(change: RowFunction<In, Out>): Transformer<In, Out> {
  // The function gets a copy, so that it may change its row in place and a reject still shows the source's values.
  const apply = (row: In, origin: Origin): Awaitable<Out> => change(isPlainObject(row) ? { ...row } : row, origin);
  return { open: () => ({ transform: (batch) => rowByRow(batch, apply), rolledBack: () => {} }) };
}

export function sliceStep<T>(offset: number, length: number): Transformer<T, T> {
  return {
    open: ({ shape }) => {
      let seen = 0;
      return {
        shape,
        transform: ({ rows, origins }) => {
          const start = Math.max(0, offset - seen);
          const end = offset + length - seen;
          seen += rows.length;
          return {
            rows: rows.slice(start, end),
            origins: origins.slice(start, end),
            skipped: origins.slice(0, start),
            last: seen >= offset + length,
          };
        },
        salvage: (row) => row,
      };
    },
  };
}
