import type { Awaitable, Batch, Origin, Reject } from '../contracts/batch.ts';
import type { Transformed } from '../contracts/transformer.ts';
import { positionOf, problemsOf } from '../errors/problems.ts';
import { toRowpipeError } from '../errors/rowpipe-error.ts';

/** Returned to `rowByRow` to drop a row. */
export const SKIP: unique symbol = Symbol('skip');

/** Applies `next` to a value that may be a promise, without making one where there is none. */
export function andThen<T, R>(value: T | PromiseLike<T>, next: (value: T) => R): R | Promise<Awaited<R>> {
  return isThenable(value) ? (Promise.resolve(value).then(next) as Promise<Awaited<R>>) : next(value);
}

export function isThenable<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === 'function';
}

/**
 * Runs a function over a batch, in order, waiting only for the rows for which it gives a promise. An error
 * from `rejectRow` rejects the row; any other fails the run, with the row's position.
 */
export async function rowByRow<In, Out>(
  batch: Batch<In>,
  change: (row: In, origin: Origin) => Awaitable<Out | typeof SKIP>,
): Promise<Transformed<Out>> {
  const rows: Out[] = [];
  const origins: Origin[] = [];
  const rejects: Reject[] = [];
  const skipped: Origin[] = [];
  for (let index = 0; index < batch.rows.length; index++) {
    const origin = batch.origins[index];
    try {
      let result = change(batch.rows[index], origin);
      if (isThenable(result)) result = await result;
      if (result === SKIP) {
        skipped.push(origin);
      } else {
        rows.push(result as Out);
        origins.push(origin);
      }
    } catch (error) {
      const problems = problemsOf(error);
      if (!problems) throw toRowpipeError(error, 'STEP_FAILED', positionOf(origin));
      rejects.push({ origin, problems, row: batch.rows[index] });
    }
  }
  return { rows, origins, rejects, skipped };
}
