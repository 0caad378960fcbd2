import type { Awaitable, Batch, Origin, Problem, Reject, Row } from './batch.ts';
import type { RunContext } from './run-context.ts';
import type { Shape } from './shape.ts';

export interface StepContext extends RunContext {
  /** The rows that will arrive. */
  readonly shape: Shape;
  /** The rows are nested in those of the run, as in the `through` of `children`. The step may not have `flush`. */
  readonly nested?: boolean;
}

/** A step's output. Rows made from one input row repeat its origin. */
export interface Transformed<T = Row> extends Batch<T> {
  readonly rejects?: readonly Reject[];
  /** Rows dropped on purpose. Only a step with `flush` must list them; for others the run works it out. */
  readonly skipped?: readonly Origin[];
  /** How many rows were folded into other rows. They count as skipped. */
  readonly merged?: number;
  /** No row after these is wanted, so reading stops. */
  readonly last?: boolean;
}

/** What a step can tell of a row that is rejected already. */
export interface Review<T = Row> {
  /** The output fields that are certain. Without it, no later step looks at the row. */
  readonly row?: Partial<T>;
  readonly problems?: readonly Problem[];
}

/** The fate of source rows, by `Origin.record`. A row that was expanded can be in both sets. */
export interface Settled {
  readonly saved: ReadonlySet<number>;
  /** Rejected or skipped. */
  readonly dropped: ReadonlySet<number>;
}

/**
 * A transformer at work in one run. Its methods are never called concurrently, and a throw fails the run.
 *
 * A step normally works ahead of the saver. One that takes a `context.resource` while opening, or that has
 * `settle`, works in lockstep with it instead, as do all later steps: each batch that it returns or flushes
 * is saved before it is called again, so it has the run's database session to itself and sees earlier rows.
 */
export interface Step<In = Row, Out = Row> {
  /** The rows that will leave: `context.shape` if their fields are as they came. By default unknown. */
  readonly shape?: Shape;
  /**
   * Its answer for a row depends on earlier rows, as that of `dedupe` does. A run that resumes then shows it the
   * committed rows again, and a queue keeps it in the one process that sees every row; or they refuse the job.
   */
  readonly remembers?: boolean;
  /**
   * The tables whose stored rows it looks at, each with its database from `connect`. If the table of a queued import is
   * among them, the workers run the step, one chunk after another, so that it sees the earlier rows.
   */
  readonly reads?: readonly { readonly database: object; readonly table: string }[];
  /** Called for each batch that has rows. Must not change them in place. */
  transform: {
    transform(batch: Batch<In>): Awaitable<Transformed<Out>>;
  }['transform'] & {
    /**
     * Lockstep: gives the result for a batch if it needs neither the session nor the fate of earlier rows, and otherwise
     * nothing. The saver can then go on with earlier rows meanwhile. It is a property of the function, so that a step
     * which wraps this one and replaces `transform` is not passed by.
     */
    cached?(batch: Batch<In>): Batch<Out> | undefined;
  };
  /** Called once after the last batch, for rows that were held back. */
  flush?(): Iterable<Transformed<Out>> | AsyncIterable<Transformed<Out>>;
  /** Always called, once and last. */
  close?(): Awaitable<void>;

  /** The input field that an output field came from, so that a reject can name its source column. */
  sourceField?(field: string): string | undefined;
  /**
   * Gives the output fields that can still be worked out for a row that will not pass through, without
   * side effects. `sync` finds a rejected row's key this way, and deletes nothing if it cannot.
   */
  salvage?(row: In): Awaitable<Partial<Out> | undefined>;

  /**
   * Looks at rows that this step or an earlier one has rejected, so that a reject lists all its problems. Gives a
   * review for each. It must change nothing, and must take an absent field for one whose value is not known.
   * If they are its `own` rejects, their problems are listed already, and only their rows are used.
   */
  review?(batch: Batch<Partial<In>>, own: boolean): Awaitable<readonly Review<Out>[]>;
  /** Lockstep: tells what became of rows, before the commit. The place to undo work done for dropped ones. */
  settle?(settled: Settled): Awaitable<void>;
  /** Lockstep: whether rows are held back right now, which puts off a commit. By default, if it has `flush`. */
  holding?(): boolean;
  /** Lockstep: a chunk was committed. */
  committed?(): void;
  /**
   * Lockstep: the work since the last commit was undone, so forget it. After a deadlock the same rows come
   * again, provided that every lockstep step has this method; a step without state leaves it empty.
   */
  rolledBack?(): void;
}

/** Turns batches into batches. `open` is called once for each run, before the first row, and holds its state. */
export interface Transformer<In = Row, Out = Row> {
  open(context: StepContext): Awaitable<Step<In, Out>>;
}
