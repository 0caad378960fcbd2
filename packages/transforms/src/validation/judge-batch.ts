import {
  type Awaitable,
  type Batch,
  isThenable,
  type Origin,
  type Problem,
  type Reject,
  rowByRow,
  SKIP,
  type Transformed,
} from '@rowpipe/core';

/** Rejects the rows for which `judge` gives problems, without the cost of throwing an error for each. */
export async function judgeBatch<T>(
  batch: Batch<T>,
  judge: (row: T, origin: Origin) => Awaitable<readonly Problem[] | undefined>,
): Promise<Transformed<T>> {
  const rejects: Reject[] = [];
  const sentence = (row: T, origin: Origin, problems: readonly Problem[] | undefined): T | typeof SKIP => {
    if (!problems?.length) return row;
    rejects.push({ origin, problems, row });
    return SKIP;
  };
  const {
    rows,
    origins,
    rejects: thrown = [],
  } = await rowByRow<T, T>(batch, (row, origin) => {
    const problems = judge(row, origin);
    return isThenable(problems)
      ? problems.then((settled) => sentence(row, origin, settled))
      : sentence(row, origin, problems);
  });
  return { rows, origins, rejects: [...rejects, ...thrown], skipped: [] };
}
