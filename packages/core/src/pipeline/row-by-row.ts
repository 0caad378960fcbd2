import type { Awaitable, Batch, Origin, Problem, Reject } from '../contracts/batch.ts';
import type { Transformed } from '../contracts/transformer.ts';
import { positionOf, problemsOf } from '../errors/problems.ts';
import { toRowpipeError } from '../errors/rowpipe-error.ts';

/** Returned to `rowByRow` to drop a row. */
export const SKIP: unique symbol = Symbol('skip');

/** Returned to `rowByRow` to reject a row. That costs far less than throwing an error, which records a stack. */
export class Rejection {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    this.problems = problems;
  }
}

export function isThenable<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  if (typeof value !== 'object' && typeof value !== 'function') return false;
  return typeof (value as PromiseLike<T> | null)?.then === 'function';
}

/**
 * Applies `next` to a value that may be a promise, without making one where there is none. `next` also gets `a` and
 * `b`, so code that runs for every row can pass a function that was made once, in place of a new closure.
 */
export function andThen<T, R, A = undefined, B = undefined>(
  value: T | PromiseLike<T>,
  next: (value: T, a: A, b: B) => R,
  a?: A,
  b?: B,
): R | Promise<Awaited<R>> {
  return isThenable(value) ? whenSettled(value, next, a as A, b as B) : next(value, a as A, b as B);
}

async function whenSettled<T, R, A, B>(
  promise: PromiseLike<T>,
  next: (value: T, a: A, b: B) => R,
  a: A,
  b: B,
): Promise<Awaited<R>> {
  return await next(await promise, a, b);
}

/**
 * Runs a function over a batch, in order, waiting only for the rows for which it gives a promise. An error
 * from `rejectRow` rejects the row; any other fails the run, with the row's position.
 */
export async function rowByRow<In, Out>(
  batch: Batch<In>,
  change: (row: In, origin: Origin) => Awaitable<Out | typeof SKIP | Rejection>,
): Promise<Transformed<Out>> {
  const rows = batch.rows.slice() as unknown[] as Out[];
  let count = 0;
  /** Made when the first row drops out. Until then the batch's own origins serve. */
  let origins: Origin[] | undefined;
  const rejects: Reject[] = [];
  const skipped: Origin[] = [];
  for (let index = 0; index < rows.length; index++) {
    const row = batch.rows[index];
    const origin = batch.origins[index];
    let result: Awaitable<Out | typeof SKIP | Rejection>;
    try {
      result = change(row, origin);
      if (isThenable(result)) result = await result;
    } catch (error) {
      const problems = problemsOf(error);
      if (!problems) throw toRowpipeError(error, 'STEP_FAILED', positionOf(origin));
      result = new Rejection(problems);
    }
    if (result === SKIP || result instanceof Rejection) {
      origins ??= batch.origins.slice(0, index);
      if (result === SKIP) skipped.push(origin);
      else rejects.push({ origin, problems: (result as Rejection).problems, row });
    } else {
      rows[count++] = result as Out;
      origins?.push(origin);
    }
  }
  rows.length = count;
  return { rows, origins: origins ?? batch.origins, rejects, skipped };
}
