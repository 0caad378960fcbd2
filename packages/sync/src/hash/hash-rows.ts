import { type Column, invalidOption, pullBatches, type Reader, type Row } from '@rowpipe/core';
import type { TableHash, TableHasher } from './table-hasher.ts';

/** What a table holds, in short. */
export interface Summary {
  readonly count: number;
  readonly hash: string;
}

export function batchesOf(reader: Reader, signal: AbortSignal): AsyncIterable<{ readonly rows: readonly Row[] }> {
  return pullBatches<Row>({ reader, transformers: [], options: { signal } });
}

/** A hash goes into a header, so a user's hasher is held to the signs that one can carry. */
export async function digestOf(hash: TableHash): Promise<string> {
  const digest = await hash.digest();
  if (typeof digest === 'string' && /^[\w+/=.:-]{1,200}$/.test(digest)) return digest;
  throw invalidOption('hasher', 'digest must give 1 to 200 letters, digits and signs of +/=_.:-');
}

export async function hashRows(
  hasher: TableHasher,
  columns: readonly Column[],
  batches: AsyncIterable<{ readonly rows: readonly Row[] }>,
): Promise<Summary> {
  const hash = await hasher.start(columns);
  let count = 0;
  for await (const { rows } of batches) {
    hash.add(rows);
    count += rows.length;
  }
  return { count, hash: await digestOf(hash) };
}
