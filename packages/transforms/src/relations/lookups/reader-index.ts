import {
  detach,
  isScalar,
  type Pipeline,
  partsOf,
  pullBatches,
  type Row,
  RowpipeError,
  type Shape,
} from '@rowpipe/core';
import { requireFields } from '../matching/field-swap.ts';
import { addTo, isEmpty, type Key, keyOf, rowOf, textKey } from '../matching/keys.ts';
import { type Match, NOT_A_VALUE, noRow, onlyRow } from '../matching/matcher.ts';

export const DEFAULT_MAX_ROWS = 1_000_000;

export interface IndexOptions {
  readonly match: readonly string[];
  readonly columns: readonly string[];
  readonly maxRows: number;
  readonly signal?: AbortSignal;
}

export interface ReaderIndex {
  readonly shape: Shape;
  match(key: Key): Match;
}

const detached = (value: unknown): unknown => (typeof value === 'string' ? detach(value) : value);

/** Reads a source into memory, keeping the wanted fields alone. Keys match by their text, so 7 finds "7". */
export async function readerIndex(
  source: Pipeline,
  { match, columns, maxRows, signal }: IndexOptions,
): Promise<ReaderIndex> {
  const index = new Map<string, Row[]>();
  let shape: Shape = {};
  let count = 0;
  const batches = pullBatches<Row>({ ...partsOf(source), options: { signal } }, (described) => {
    shape = described;
    requireFields('lookup', shape, [...match, ...columns]);
  });
  for await (const { rows } of batches) {
    count += rows.length;
    if (count > maxRows) {
      const hint = 'Raise maxRows, or load the rows into a table and look them up there.';
      throw new RowpipeError('LIMIT_EXCEEDED', `the lookup has more than ${maxRows} rows`, {
        source: shape.source,
        hint,
      });
    }
    for (const row of rows) {
      const key = keyOf(row, match);
      if (key.some(isEmpty) || !key.every(isScalar)) continue;
      addTo(index, detach(textKey(key)), rowOf(columns, keyOf(row, columns).map(detached)));
    }
  }
  const place = shape.source ?? 'the lookup';
  const missing = noRow(place, match);
  return {
    shape,
    match(key) {
      if (!key.every(isScalar)) return NOT_A_VALUE;
      const rows = key.some(isEmpty) ? undefined : index.get(textKey(key));
      return rows ? onlyRow(rows, place) : missing;
    },
  };
}
