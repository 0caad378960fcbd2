import type { Batch, Reject, Row } from '../contracts/batch.ts';
import type { Shape } from '../contracts/shape.ts';
import { describeProblems } from '../errors/problems.ts';

/** The fields that a reject adds to its source row. */
export const REJECT_FIELDS: readonly string[] = ['_line', '_error'];

function isRejectRow(row: unknown): row is Row {
  return typeof row === 'object' && row !== null && '_error' in row && '_line' in row;
}

/** A row without the two fields, if it has them both. */
export function withoutRejectFields<T>(row: T): T {
  if (!isRejectRow(row)) return row;
  const { _line, _error, ...fields } = row;
  return fields as T;
}

export function batchWithoutRejectFields<T>(batch: Batch<T>): Batch<T> {
  if (!batch.rows.some((row) => (row as Row | undefined)?._error !== undefined)) return batch;
  return { rows: batch.rows.map(withoutRejectFields), origins: batch.origins };
}

export function shapeWithoutRejectFields(shape: Shape): Shape {
  const columns = shape.columns?.filter(({ name }) => !REJECT_FIELDS.includes(name));
  return columns?.length === (shape.columns?.length ?? 0) - 2 ? { ...shape, columns } : shape;
}

export function shapeOfRejects(source: Shape): Shape {
  const columns = shapeWithoutRejectFields(source).columns?.filter(({ name }) => !REJECT_FIELDS.includes(name));
  return {
    ...source,
    columns: columns && [
      ...columns,
      { name: '_line', type: { kind: 'integer', bits: 64 } },
      { name: '_error', type: { kind: 'text' } },
    ],
  };
}

/** A reject as a rejects saver gets it. */
export function rowOfReject({ origin: { raw, line, record }, problems }: Reject): Row {
  const fields = typeof raw === 'object' && raw !== null && !Array.isArray(raw) ? raw : { value: raw };
  return { ...withoutRejectFields(fields), _line: line ?? record, _error: describeProblems(problems) };
}
