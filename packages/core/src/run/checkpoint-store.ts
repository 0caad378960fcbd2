import type { Awaitable, Reject } from '../contracts/batch.ts';
import type { FieldFormats } from '../contracts/field-formats.ts';
import type { RunContext, TransactionMode } from '../contracts/run-context.ts';
import type { Sink } from '../contracts/saver.ts';
import type { Counts } from './report.ts';

/** How far a run that commits as it goes has come. */
export interface Checkpoint {
  /** How many chunks have reached the saver. It holds only for the same source, steps and `chunkSize`. */
  readonly chunks: number;
  readonly counts: Counts;
  /** The rejects that count towards `maxErrors`: all but the rows that only shared a chunk with a bad one. */
  readonly errors: number;
  /** The saver has finished, and this is the run's last commit. */
  readonly finished: boolean;
  /** What the saver has inferred from the rows so far. */
  readonly fieldFormats?: FieldFormats;
}

/**
 * Keeps a run's checkpoint in the same transaction as its rows. A run that resumes reads the source from its
 * start, so that steps with state see every row, and drops the chunks that the checkpoint covers.
 */
export interface CheckpointStore {
  /** Called before the steps and the saver open. Gives the checkpoint to resume from, if there is one. */
  open(context: RunContext): Awaitable<Checkpoint | undefined>;
  /** Called once the saver is open. It may refuse the sink, or give the transaction mode that the run must use. */
  accept?(sink: Sink<unknown>, context: RunContext): TransactionMode | undefined;
  /** Another run has taken the job over. That one writes all the rejects, so this one must not publish its own. */
  readonly superseded?: boolean;
  /** The rejects recorded up to that checkpoint, in order. A rejects saver that has not committed them gets them again. */
  rejects(): AsyncIterable<readonly Reject[]>;
  /** Called with each group of new rejects, in the transaction that the next `record` ends. */
  addRejects(rejects: readonly Reject[]): Awaitable<void>;
  /** Called just before each commit. */
  record(checkpoint: Checkpoint): Awaitable<void>;
}
