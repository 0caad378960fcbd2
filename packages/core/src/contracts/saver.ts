import type { Change } from '../run/report.ts';
import type { Awaitable, Batch, Origin, Problem, Reject, Row } from './batch.ts';
import type { FieldFormats } from './field-formats.ts';
import type { RunContext, TransactionMode } from './run-context.ts';
import type { Shape } from './shape.ts';

export interface SaveContext extends RunContext {
  /** The rows that will arrive. */
  readonly shape: Shape;
  /** The formats that the user gave, or that an earlier part of the same source showed. */
  readonly fieldFormats?: FieldFormats;
  /** The dry run has `onChange`, so it wants every change, with its `record`, and not only a sample. */
  readonly allChanges?: boolean;
  /**
   * How many more rejects the run will bear. A saver that finds one more than this may stop there, and
   * leave the rows after it unsaved and uncounted.
   */
  rejectsLeft(): number;
}

/** What became of rows. Over a run, a saver accounts for each row that it was given exactly once. */
export interface Saved {
  readonly inserted?: number;
  readonly updated?: number;
  readonly unchanged?: number;
  readonly skipped?: readonly Origin[];
  readonly rejects?: readonly Reject[];
  /** Stored rows that were removed. */
  readonly deleted?: number;
  /** In a dry run, a sample of what would change. */
  readonly changes?: readonly Change[];
}

export interface Ending {
  /** False when a step stopped the reading early. */
  readonly complete: boolean;
  /** For a sink that only deletes: a queue's workers saved its rows, so one that is missing has had its key changed. */
  readonly savedEarlier?: boolean;
}

/**
 * A saver at work in one run. The run calls `save` for each batch, then `flush(true)`, `finish` and `commit`.
 * After a failure or cancellation at any point, and in place of `commit` in a dry run, it calls `abort`.
 * Calls do not overlap, except that `abort` does not wait long for a call that ignores the signal.
 */
export interface Sink<T = Row> {
  /**
   * What undoes saved rows: the rollback of the run's resources, as for a table; `abort`, as for a file;
   * or nothing (the default), in which case a failed run's report still counts them.
   */
  readonly undo?: 'transaction' | 'abort' | 'never';
  /** Replaces the run's transaction mode, for a target that cannot give the one in the context. */
  readonly transaction?: TransactionMode;
  /**
   * Saves a batch; the next one waits for it. Returning nothing counts every row as inserted. A sink with
   * `flush` may account for rows in a later call.
   */
  // biome-ignore lint/suspicious/noConfusingVoidType: a method without a return statement must fit
  save(batch: Batch<T>): Awaitable<Saved | void>;
  /** Accounts for outstanding rows and leaves shared resources idle. Unless `last`, it may hold some back. */
  flush?(last: boolean): Awaitable<Saved>;
  /** Ends the work. */
  // biome-ignore lint/suspicious/noConfusingVoidType: as above
  finish?(end: Ending): Awaitable<Pick<Saved, 'deleted' | 'changes'> | void>;
  /** Publishes the result, after the run's resources have committed: the rename of a written file. */
  commit?(): Awaitable<void>;
  /** Releases everything and undoes what it can. */
  abort?(): Awaitable<void>;

  /**
   * For a sink that infers number and date formats: those that it has so far. The report has them, and the run that
   * resumes, retries or takes the next chunk gets them as `context.fieldFormats`.
   */
  fieldFormats?(): FieldFormats;
  /** For a sink that deletes what the source lacks: what is known of rows that it will not get to save. */
  spare?(rows: readonly (Partial<T> | undefined)[]): Awaitable<void>;
  /**
   * What else is wrong with a row that is rejected already. It must change nothing and send nothing, and must take an
   * absent field for one whose value is not known.
   */
  review?(row: Partial<T>): readonly Problem[];
  /** The run's resources were rolled back to the last commit, so forget outstanding rows. The run goes on. */
  rolledBack?(): Awaitable<void>;
}

/** A target for rows. `open` is called once for each run, when the shape is known; if it throws, it cleans up. */
export interface Saver<T = Row> {
  /**
   * `supported`: it changes nothing when `context.dryRun` is set. `always`: any run into it is a dry run.
   * Without this, a dry run does not open it and counts its rows as inserted.
   */
  readonly dryRun?: 'supported' | 'always';
  open(context: SaveContext): Awaitable<Sink<T>>;
}
