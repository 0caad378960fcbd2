import {
  type Batch,
  type Counts,
  type ErrorCode,
  type Facts,
  type FieldFormats,
  type Notice,
  type Reject,
  type Row,
  restoreBatch,
  type Shape,
  type StoredBatch,
  storeBatch,
} from '@rowpipe/core';
import type { SaveMode } from '@rowpipe/savers/table';
import { formatsOfSamples, type SampleRow } from '../../resume/index.ts';
import { fromGrid, type RowGrid, toGrid } from './row-grid.ts';

/** The version of everything in this file, which is a stored format. */
export const QUEUE_VERSION = 2;

/** A job in BullMQ: one attempt at one chunk. Every version has `version`, `run` and `timeoutMs`. */
export interface ChunkJob {
  readonly version: number;
  readonly run: string;
  readonly timeoutMs: number;
  readonly chunk: number;
  readonly importer: string;
  readonly fingerprint: string;
  /** The run's scope, packed. Version 1 has none, and its workers refuse a job of any later version. */
  readonly scope?: string;
  readonly mode: SaveMode;
  readonly transaction: 'row' | 'chunk';
  readonly chunkSize: number;
  /** How many of the importer's steps are the worker's, counted from the last. */
  readonly steps: number;
  /** Every earlier chunk is committed. */
  readonly inTurn: boolean;
  /** How many more rejects `maxErrors` allows; null for any number. */
  readonly errorsLeft: number | null;
  /** What the user gave, and what the committed chunks have shown. */
  readonly fieldFormats: FieldFormats;
}

/** A job of version 1 has a sample value for each field in place of its format. */
export function upgradeJob({ spellings: row, ...job }: ChunkJob & { spellings?: Row }): ChunkJob {
  return row ? { ...job, fieldFormats: formatsOfSamples(Object.keys(row).map((field) => ({ field, row }))) } : job;
}

export interface StoredRows extends Omit<StoredBatch, 'rows' | 'raws'> {
  readonly rows: RowGrid;
  readonly raws: RowGrid;
}

export interface StoredRejects extends StoredBatch<unknown> {
  readonly problems: readonly Reject['problems'][];
}

/** A chunk's rows, which wait in Redis beside the job. */
export interface ChunkBody {
  readonly shape: Omit<Shape, 'attachments'>;
  readonly batch: StoredRows;
  /** The rows that the reader or a step before the queue has rejected. */
  readonly rejects: StoredRejects;
  readonly last: boolean;
}

/** What became of a chunk. The target keeps it, in the transaction of the chunk's rows. */
export interface ChunkResult {
  readonly counts: Counts;
  readonly rejects: StoredRejects;
  readonly notices: readonly Notice[];
  readonly fieldFormats: FieldFormats;
  /** The same, for an import of version 1. */
  readonly witnesses?: readonly SampleRow[];
  /** It did work that depends on earlier rows, such as creating a parent. See `QueuedChunk.requireTurn`. */
  readonly neededTurn: boolean;
  /** For a mode that deletes: the keys of the rows that the saver got, and of rejects; null where that is unknown. */
  readonly kept?: { readonly seen: readonly Row[]; readonly spared: readonly (Row | null)[] };
}

export interface StoredError {
  readonly code: ErrorCode;
  readonly message: string;
  readonly facts?: Facts;
}

/** A worker's answer to a job. It only tells the import when to look: the target decides whether a chunk is committed. */
export type Answer =
  | { readonly kind: 'committed' | 'needsTurn' | 'handedBack' }
  | { readonly kind: 'tooManyErrors'; readonly result: ChunkResult }
  | { readonly kind: 'failed'; readonly error: StoredError };

export function storeRows(batch: Batch<unknown>): StoredRows {
  const stored = storeBatch(batch);
  return { ...stored, rows: toGrid(stored.rows), raws: toGrid(stored.raws) };
}

export function restoreRows(stored: StoredRows): Batch<unknown> {
  return restoreBatch({ ...stored, rows: fromGrid(stored.rows), raws: fromGrid(stored.raws) as StoredBatch['raws'] });
}

export function storeRejects(rejects: readonly Reject[]): StoredRejects {
  const batch = storeBatch({ rows: rejects.map(({ row }) => row), origins: rejects.map(({ origin }) => origin) });
  return { ...batch, problems: rejects.map(({ problems }) => problems) };
}

export function restoreRejects(stored: StoredRejects): Reject[] {
  return restoreBatch(stored).origins.map((origin, at) => ({
    origin,
    problems: stored.problems[at],
    row: stored.rows[at],
  }));
}
