import { type Awaitable, andThen, type Batch, type Origin, rowByRow, SKIP, type Transformed } from '@rowpipe/core';

/** Replaces each row by a list of rows that share its origin. A row whose list is empty is skipped. */
export async function expandBatch<In, Out>(
  batch: Batch<In>,
  expand: (row: In, origin: Origin) => Awaitable<readonly Out[]>,
): Promise<Transformed<Out>> {
  const unlessEmpty = (list: readonly Out[]): readonly Out[] | typeof SKIP => (list.length > 0 ? list : SKIP);
  const lists = await rowByRow<In, readonly Out[]>(batch, (row, origin) => andThen(expand(row, origin), unlessEmpty));
  const rows: Out[] = [];
  const origins: Origin[] = [];
  for (const [at, list] of lists.rows.entries()) {
    for (const row of list) {
      rows.push(row);
      origins.push(lists.origins[at]);
    }
  }
  return { ...lists, rows, origins };
}
