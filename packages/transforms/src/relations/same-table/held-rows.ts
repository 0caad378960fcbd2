import { type Batch, BatchSpool, type Origin, type Row } from '@rowpipe/core';

/** Small, because rows are taken back in any order. */
const PAGE_ROWS = 64;
const PAGES_IN_MEMORY = 256;

interface Page {
  /** Missing while it is on disk. */
  batch: { rows: Row[]; origins: Origin[] } | undefined;
  spooledAt?: number;
  left: number;
}

/** Rows set aside and read back by position. Beyond some thousands, they go to a temporary file. */
export class HeldRows {
  readonly #spool = new BatchSpool<Row>();
  readonly #pages = new Map<number, Page>();
  readonly #inMemory = new Set<Page>();
  #length = 0;
  #lastRead: { page: Page; batch: Batch } | undefined;

  add(row: Row, origin: Origin): number {
    const number = Math.floor(this.#length / PAGE_ROWS);
    let page = this.#pages.get(number);
    if (!page) {
      page = { batch: { rows: [], origins: [] }, left: PAGE_ROWS };
      this.#pages.set(number, page);
      this.#inMemory.add(page);
    }
    page.batch?.rows.push(row);
    page.batch?.origins.push(origin);
    return this.#length++;
  }

  /** Moves the oldest pages to disk, if there are too many. */
  async spill(): Promise<void> {
    for (const page of this.#inMemory) {
      if (this.#inMemory.size <= PAGES_IN_MEMORY) return;
      page.spooledAt = this.#spool.length;
      await this.#spool.add(page.batch as Batch);
      page.batch = undefined;
      this.#inMemory.delete(page);
    }
  }

  /** Ascending positions read each page once. */
  async read(positions: readonly number[]): Promise<Batch> {
    const rows: Row[] = [];
    const origins: Origin[] = [];
    for (const position of positions) {
      const page = this.#pages.get(Math.floor(position / PAGE_ROWS)) as Page;
      if (!page.batch && this.#lastRead?.page !== page) {
        const at = page.spooledAt as number;
        for await (const batch of this.#spool.batches(at, at + 1)) this.#lastRead = { page, batch };
      }
      const batch = (page.batch ?? this.#lastRead?.batch) as Batch;
      rows.push(batch.rows[position % PAGE_ROWS]);
      origins.push(batch.origins[position % PAGE_ROWS]);
    }
    return { rows, origins };
  }

  /** The row will not be read again. */
  discard(position: number): void {
    const number = Math.floor(position / PAGE_ROWS);
    const page = this.#pages.get(number) as Page;
    if (--page.left > 0) return;
    this.#pages.delete(number);
    this.#inMemory.delete(page);
  }

  close(): Promise<void> {
    return this.#spool.close();
  }
}
