import { type Awaitable, type Column, invalidOption, pullBatches, type Reader, type Row } from '@rowpipe/core';

/** Tells whether two tables hold the same. Server and client must use the same one. */
export interface TableHasher {
  /** Travels in the protocol, so that two ends with different hashers notice. Change it when the hash changes. */
  readonly name: string;
  /** Begins one table's hash. On both ends, the columns and the rows' fields are the server's. */
  start(columns: readonly Column[]): Awaitable<TableHash>;
}

/** One table's hash in the making. */
export interface TableHash {
  /** Takes the next rows. Their order differs between engines and collations. */
  add(rows: readonly Row[]): void;
  /** Called once, at the end. Gives up to 200 letters, digits and signs of `+/=_.:-`. */
  digest(): Awaitable<string>;
}

/** What a table holds, in short. */
export interface Summary {
  readonly count: number;
  readonly hash: string;
}

export type Batches = AsyncIterable<{ readonly rows: readonly Row[] }>;

export function batchesOf(reader: Reader, signal: AbortSignal): Batches {
  return pullBatches<Row>({ reader, transformers: [], options: { signal } });
}

/** A hash goes into a header, so a user's hasher is held to the signs that one can carry. */
export async function digestOf(hash: TableHash): Promise<string> {
  const digest = await hash.digest();
  if (typeof digest === 'string' && /^[\w+/=.:-]{1,200}$/.test(digest)) return digest;
  throw invalidOption('hasher', 'digest must give 1 to 200 letters, digits and signs of +/=_.:-');
}

export async function hashRows(hasher: TableHasher, columns: readonly Column[], batches: Batches): Promise<Summary> {
  const hash = await hasher.start(columns);
  let count = 0;
  for await (const { rows } of batches) {
    hash.add(rows);
    count += rows.length;
  }
  return { count, hash: await digestOf(hash) };
}
