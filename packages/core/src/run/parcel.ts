import type { Batch, Origin, Reject } from '../contracts/batch.ts';
import type { RowpipeError } from '../errors/rowpipe-error.ts';
import type { ReviewedReject } from './review-rejects.ts';

/**
 * What flows between a run's stages: a batch, and everything that befell its source rows so far. Rejects and
 * failures travel in line with the rows, so the outcome does not depend on how far a stage has run ahead.
 */
export interface Parcel extends Batch<unknown> {
  /** How many source rows it stands for; none if a step flushed it. */
  readonly read: number;
  /** The number of the first of them. */
  readonly first: number;
  readonly rejects: readonly ReviewedReject[];
  readonly skipped: readonly Origin[];
  readonly merged: number;
  /** The run fails when this parcel reaches the saver. */
  readonly failure?: RowpipeError;
}

export const EMPTY: Parcel = { rows: [], origins: [], read: 0, first: 0, rejects: [], skipped: [], merged: 0 };

export const byRecord = (a: Reject, b: Reject): number => a.origin.record - b.origin.record;

export function sliceBatch<T>({ rows, origins }: Batch<T>, start: number, end?: number): Batch<T> {
  return { rows: rows.slice(start, end), origins: origins.slice(start, end) };
}
