import type { Batch, Row } from '../contracts/batch.ts';

/** A batch made compact for a spool or a queue: a raw row that is the row itself is stored once. */
export interface StoredBatch<T = Row> {
  readonly rows: readonly T[];
  readonly raws: readonly (Row | null)[];
  readonly records: readonly number[];
  readonly lines: readonly (number | null)[];
  /** Only where it differs from the row before; empty for none. */
  readonly sources: readonly (string | null)[];
}

export function storeBatch<T>({ rows, origins }: Batch<T>): StoredBatch<T> {
  return {
    rows,
    raws: origins.map(({ raw }, index) => (raw === rows[index] ? null : raw)),
    records: origins.map(({ record }) => record),
    lines: origins.map(({ line }) => line ?? null),
    sources: origins.map(({ source }, index) => (source === origins[index - 1]?.source ? null : (source ?? ''))),
  };
}

export function restoreBatch<T>({ rows, raws, records, lines, sources }: StoredBatch<T>): Batch<T> {
  let source: string | undefined;
  const origins = rows.map((row, index) => {
    if (sources[index] !== null) source = sources[index] || undefined;
    return { record: records[index], line: lines[index] ?? undefined, source, raw: raws[index] ?? (row as Row) };
  });
  return { rows, origins };
}
