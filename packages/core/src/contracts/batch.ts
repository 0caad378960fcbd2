import type { ErrorCode } from '../errors/error-code.ts';

/** A row is a plain object. A field that is missing or `undefined` is absent, which differs from `null`. */
export type Row = Record<string, unknown>;

export type Awaitable<T> = T | Promise<T>;

/** Where a row came from. It travels beside the row through every step. */
export interface Origin {
  /** The row's position in the source, from 1. */
  readonly record: number;
  /** The line (or sheet row) on which it starts, from 1, where the source has lines. */
  readonly line: number | undefined;
  /** The file, table or address, for messages. */
  readonly source: string | undefined;
  /** The row as it was read. Rejects are written from it, so no step may change a row in place. */
  readonly raw: Row;
}

/** The unit of work. `origins[i]` belongs to `rows[i]`. */
export interface Batch<T = Row> {
  readonly rows: readonly T[];
  readonly origins: readonly Origin[];
}

/** The data behind a message, such as `{ max: 40 }`, from which a program can word it in its own language. */
export type Facts = Readonly<Record<string, unknown>>;

/** One thing that is wrong with a row. With a value it reads `Price: "12,5O" is not a number`. */
export interface Problem {
  /** The field as the reporting stage knows it; the run traces it back to the source column. */
  readonly field?: string;
  readonly value?: unknown;
  /** Continues the value, such as `is not a number`, or stands alone where there is none. */
  readonly reason: string;
  /** `INVALID_VALUE` unless given. */
  readonly code?: ErrorCode;
  /** The reason as a stable name, such as `TOO_LONG`. Every problem that rowpipe finds has one. */
  readonly reasonCode?: string;
  readonly facts?: Facts;
}

/** A row that will not be saved, and why. */
export interface Reject {
  readonly origin: Origin;
  readonly problems: readonly Problem[];
  /** The row as the rejecting stage received it. It lets `sync` keep the stored row with the same key. */
  readonly row?: unknown;
}
