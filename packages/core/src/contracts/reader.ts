import type { Origin, Problem, Row } from './batch.ts';
import type { RunContext } from './run-context.ts';
import type { Shape } from './shape.ts';

export interface ReadContext extends RunContext {
  /** Tells what is known of the rows. Call it before the first batch, also when there will be none. */
  describe(shape: Shape): void;
  /** Tells how far reading has come, in any unit, such as bytes. */
  progress(done: number, total: number): void;
  /**
   * In an incremental run: the rows whose `field` is less than `value` are not wanted, though those where it is null
   * are. A reader should leave them out if it can. The run drops them in any case.
   */
  readonly since?: { readonly field: string; readonly value: unknown };
  /** In a run that is incremental by file: whether to pass over a file, which has this `Disk.version`. */
  skipsFile?(name: string, version: string | undefined): boolean;
  /** In a comparison: give a value as it is stored, even one that a copy reads as null, such as `0000-00-00`. */
  readonly verbatim?: boolean;
}

/** Rows as a reader yields them. The run numbers them and makes their origins. */
export interface ReadBatch<T = Row> {
  readonly rows: readonly T[];
  /** The line on which each row starts, from 1. */
  readonly lines?: readonly number[];
  /** The file that these rows are from, where a reader reads several. */
  readonly source?: string;
  /** Malformed rows, by index in `rows`, which holds what could be read of them. They become rejects. */
  readonly problems?: ReadonlyMap<number, readonly Problem[]>;
  /** Replaces the origins that the run would make, for rows that an earlier run has read. */
  readonly origins?: readonly Origin[];
}

/**
 * A source of rows. `read` is called once for each run, and is asked for a batch only when there is room
 * for one. Write it as an async generator that cleans up in `finally`: the run ends it early on a failure,
 * an abort or a `break`. Throwing fails the run, and a source that was cut short must throw.
 */
export interface Reader<T = Row> {
  read(context: ReadContext): AsyncIterable<ReadBatch<T>>;
}
