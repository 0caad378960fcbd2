import type { Batch, Origin } from '../contracts/batch.ts';
import type { Transformer } from '../contracts/transformer.ts';
import { Spool } from '../spool/spool.ts';
import { restoreBatch, type StoredBatch, storeBatch } from '../spool/stored-batch.ts';

export interface SortOptions {
  /** How many rows are sorted in memory before they are set aside on disk; 50,000 by default. */
  readonly rowsInMemory?: number;
}

interface Entry<T> {
  readonly row: T;
  readonly origin: Origin;
}

/** One sorted stretch on disk, while it is being merged. */
interface Cursor<T> {
  readonly pages: AsyncIterator<StoredBatch<T>>;
  readonly rank: number;
  page: Batch<T>;
  at: number;
}

/** The merge holds one page of each stretch. */
const PAGE_ROWS = 200;

function* batchesOf<T>(entries: readonly Entry<T>[], size: number): Generator<Batch<T>> {
  for (let start = 0; start < entries.length; start += size) {
    const part = entries.slice(start, start + size);
    yield { rows: part.map(({ row }) => row), origins: part.map(({ origin }) => origin) };
  }
}

async function* merge<T>(
  stretches: readonly AsyncIterator<StoredBatch<T>>[],
  compare: (a: T, b: T) => number,
  size: number,
): AsyncGenerator<Batch<T>> {
  // The cursors in the order of their next rows. Ties go to the earlier stretch, which keeps the sort stable.
  const queue: Cursor<T>[] = [];
  const enqueue = (cursor: Cursor<T>): void => {
    let [low, high] = [0, queue.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const other = queue[middle];
      const order = compare(other.page.rows[other.at], cursor.page.rows[cursor.at]) || other.rank - cursor.rank;
      if (order < 0) low = middle + 1;
      else high = middle;
    }
    queue.splice(low, 0, cursor);
  };
  const turnPage = async (pages: Cursor<T>['pages'], rank: number): Promise<void> => {
    const { done, value } = await pages.next();
    if (!done) enqueue({ pages, rank, page: restoreBatch(value), at: 0 });
  };

  for (const [rank, pages] of stretches.entries()) await turnPage(pages, rank);
  let batch = { rows: [] as T[], origins: [] as Origin[] };
  for (let cursor = queue.shift(); cursor; cursor = queue.shift()) {
    batch.rows.push(cursor.page.rows[cursor.at]);
    batch.origins.push(cursor.page.origins[cursor.at]);
    if (++cursor.at < cursor.page.rows.length) enqueue(cursor);
    else await turnPage(cursor.pages, cursor.rank);
    if (batch.rows.length < size && queue.length > 0) continue;
    yield batch;
    batch = { rows: [], origins: [] };
  }
}

/** A stable external merge sort. */
export function sortStep<T>(
  compare: (a: T, b: T) => number,
  { rowsInMemory = 50_000 }: SortOptions,
): Transformer<T, T> {
  return {
    open: ({ shape, batchSize }) => {
      const spool = new Spool<StoredBatch<T>>();
      const bounds = [0];
      const entries: Entry<T>[] = [];
      const takeSorted = (): Entry<T>[] => entries.splice(0).sort((a, b) => compare(a.row, b.row));
      const spill = async (): Promise<void> => {
        for (const page of batchesOf(takeSorted(), PAGE_ROWS)) await spool.add(storeBatch(page));
        bounds.push(spool.length);
      };
      return {
        shape,
        async transform({ rows, origins }) {
          for (const [index, row] of rows.entries()) {
            if (entries.push({ row, origin: origins[index] }) >= rowsInMemory) await spill();
          }
          return { rows: [], origins: [] };
        },
        async *flush() {
          if (spool.length === 0) return yield* batchesOf(takeSorted(), batchSize);
          await spill();
          const stretches = bounds.slice(1).map((end, index) => spool.items(bounds[index], end));
          yield* merge(stretches, compare, batchSize);
        },
        salvage: (row) => row,
        close: () => spool.close(),
      };
    },
  };
}
