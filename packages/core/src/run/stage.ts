import type { Origin, Reject } from '../contracts/batch.ts';
import type { Shape } from '../contracts/shape.ts';
import type { Step, Transformed } from '../contracts/transformer.ts';
import { toRowpipeError } from '../errors/rowpipe-error.ts';
import { EMPTY, type Parcel } from './parcel.ts';
import { reviewRejects } from './review-rejects.ts';
import { partOrigins, type SplittingStep } from './row-parts.ts';

/** A step in its place in a run: applies it to parcels and keeps their accounts. */
export class Stage {
  readonly step: Step<unknown, unknown> & SplittingStep;
  readonly shape: Shape;
  /** The step wants no more rows. */
  ended = false;
  /** The saver wants to know the keys of rejected rows. */
  salvaging = false;
  readonly #previous: Stage | undefined;
  readonly #onEnd: () => void;

  constructor(step: Step<unknown, unknown>, input: Shape, previous: Stage | undefined, onEnd: () => void) {
    this.step = step;
    this.shape = { ...input, columns: undefined, ...step.shape };
    this.#previous = previous;
    this.#onEnd = onEnd;
  }

  get holding(): boolean {
    return this.step.holding?.() ?? this.step.flush !== undefined;
  }

  /** Renames the fields of a later stage's reject to the source columns that they came from. */
  trace(reject: Reject): Reject {
    const problems = reject.problems.map((problem) => {
      const field = problem.field === undefined ? undefined : this.step.sourceField?.(problem.field);
      return field === undefined ? problem : { ...problem, field };
    });
    return this.#previous?.trace({ ...reject, problems }) ?? { ...reject, problems };
  }

  /**
   * Gives nothing once the step has ended: what was read ahead of that is no part of the run. `catchUp` is awaited
   * first, unless the step has the result in its cache.
   */
  async apply(parcel: Parcel, catchUp?: () => Promise<void>): Promise<Parcel | undefined> {
    if (this.ended) return undefined;
    const { rows, origins, rejects } = parcel;
    try {
      // A step may use its session to review rejects.
      const cached = catchUp && rejects.length === 0 ? this.step.transform.cached?.({ rows, origins }) : undefined;
      if (catchUp && !cached) await catchUp();
      return await this.#join(
        parcel,
        cached ?? (rows.length > 0 ? await this.step.transform({ rows, origins }) : EMPTY),
      );
    } catch (error) {
      throw toRowpipeError(error, 'STEP_FAILED', { source: this.shape.source });
    }
  }

  async *flush(): AsyncGenerator<Parcel> {
    try {
      for await (const output of this.step.flush?.() ?? []) yield await this.#join(EMPTY, output);
    } catch (error) {
      throw toRowpipeError(error, 'STEP_FAILED', { source: this.shape.source });
    }
  }

  async salvage(row: unknown): Promise<unknown> {
    return row === undefined ? undefined : this.step.salvage?.(row);
  }

  async #join(input: Parcel, output: Transformed<unknown>): Promise<Parcel> {
    const { rows, origins, merged = 0 } = output;
    if (origins?.length !== rows?.length) throw new TypeError('a step must return rows, and an origin for each');
    const trace = (reject: Reject): Reject => this.#previous?.trace(reject) ?? reject;
    const own = output.rejects ?? [];
    const rejects =
      input.rejects.length + own.length > 0 ? await reviewRejects(this.step, input.rejects, own.map(trace), trace) : [];
    if (this.salvaging) {
      for (const [index, reject] of rejects.entries()) {
        rejects[index] = { ...reject, row: await this.salvage(reject.row) };
      }
    }
    const listed = this.step.flush || merged > 0 || output.last;
    const skipped = output.skipped ?? (listed ? [] : missingOrigins(input.origins, output));
    const parcel = { ...input, rows, origins, rejects, merged: input.merged + merged };
    if (this.step.keepParts) parcel.origins = partOrigins(input, origins, this.step.keepParts);
    if (skipped.length > 0) parcel.skipped = [...input.skipped, ...skipped];
    if (!output.last) return parcel;
    this.ended = true;
    this.#onEnd();
    return cutAfterLastRow(parcel);
  }
}

function missingOrigins(input: readonly Origin[], { origins, rejects = [] }: Transformed<unknown>): Origin[] {
  if (origins === input || (origins.length === input.length && origins.every((one, at) => one === input[at])))
    return [];
  const present = new Set(origins);
  for (const { origin } of rejects) present.add(origin);
  return input.filter((origin) => !present.has(origin));
}

/** Unreads the source rows after the last one that was wanted, as if the batch had ended there. */
function cutAfterLastRow(parcel: Parcel): Parcel {
  if (parcel.read === 0) return parcel;
  const last = parcel.origins.at(-1)?.record ?? parcel.first - 1;
  return {
    ...parcel,
    read: Math.min(parcel.read, Math.max(0, last - parcel.first + 1)),
    rejects: parcel.rejects.filter(({ origin }) => origin.record <= last),
    skipped: parcel.skipped.filter(({ record }) => record <= last),
    failure: undefined,
  };
}
