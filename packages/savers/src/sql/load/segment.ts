import { RowError } from '@rowpipe/databases/contracts';
import { checkStored, type Loader, type Savepoint, type SqlColumn } from '@rowpipe/databases/sql';
import type { Outcomes, TableJob } from '../table-job.ts';
import type { BulkMerge } from '../upsert/bulk-merge.ts';

/** Where segments go: into the table, or with `merge` through its temporary table. */
export interface Destination {
  readonly job: TableJob;
  readonly outcomes: Outcomes;
  readonly merge?: BulkMerge;
}

/** A loader that is left waiting would time out, and keeps a failure to itself. */
const IDLE_MS = 500;

/** One run of the bulk loader, behind a savepoint. */
export class Segment {
  readonly columns: readonly SqlColumn[];
  rows = 0;
  /** Its loader was ended for want of rows, and takes no more. */
  idled = false;
  readonly #to: Destination;
  readonly #savepoint: Savepoint;
  readonly #loader: Loader;
  #timer: NodeJS.Timeout | undefined;

  static async open(to: Destination, columns: readonly SqlColumn[]): Promise<Segment> {
    const { session, table } = to.job;
    await session.ids.beforeInsert(table, columns);
    const savepoint = await session.savepoint();
    const target = (await to.merge?.open(columns)) ?? table;
    return new Segment(to, columns, savepoint, await session.connection.load(target, columns));
  }

  private constructor(to: Destination, columns: readonly SqlColumn[], savepoint: Savepoint, loader: Loader) {
    this.columns = columns;
    this.#to = to;
    this.#savepoint = savepoint;
    this.#loader = loader;
  }

  async write(data: Parameters<Loader['write']>[0], rows: number): Promise<void> {
    this.forget();
    this.rows += rows;
    await this.#loader.write(data);
    this.#timer = setTimeout(() => {
      this.idled = true;
      this.#loader.end().catch(() => {});
    }, IDLE_MS);
  }

  /** Keeps and counts the rows, or undoes them all and gives the server's refusal. */
  async end(): Promise<RowError | undefined> {
    this.forget();
    const { job, outcomes, merge } = this.#to;
    try {
      checkStored(job.table, await this.#loader.end(), this.rows);
      const { inserted, updated } = (await merge?.merge(this.columns)) ?? { inserted: this.rows, updated: 0 };
      this.#savepoint.keep();
      outcomes.inserted += inserted;
      outcomes.updated += updated;
      outcomes.unchanged += this.rows - inserted - updated;
      return undefined;
    } catch (error) {
      await this.#savepoint.undo(error);
      if (error instanceof RowError) return error;
      throw error;
    }
  }

  forget(): void {
    clearTimeout(this.#timer);
  }
}
