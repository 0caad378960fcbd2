import { type Column, type Reader, type Row, Spool } from '@rowpipe/core';

const BATCH_ROWS = 2000;
const BATCH_BYTES = 2_000_000;

/** Rows that wait in a temporary file, to be read any number of times. */
export class RowFile {
  count = 0;
  readonly #spool = new Spool<Row[]>();
  #rows: Row[] = [];
  #bytes = 0;

  /** Rows of unknown size go to the file at once. */
  async add(rows: readonly Row[], bytes = BATCH_BYTES): Promise<void> {
    for (const row of rows) this.#rows.push(row);
    this.count += rows.length;
    this.#bytes += bytes;
    if (this.#rows.length === 0 || (this.#rows.length < BATCH_ROWS && this.#bytes < BATCH_BYTES)) return;
    this.#bytes = 0;
    await this.#spool.add(this.#rows.splice(0));
  }

  async *batches(): AsyncGenerator<Row[]> {
    await this.add([]);
    yield* this.#spool.items();
  }

  /** A saver takes only the fields that `columns` names. */
  reader(source: string, columns: readonly Column[]): Reader {
    const batches = (): AsyncGenerator<Row[]> => this.batches();
    return {
      async *read({ describe }) {
        describe({ source, columns });
        for await (const rows of batches()) yield { rows };
      },
    };
  }

  close(): Promise<void> {
    return this.#spool.close();
  }
}
