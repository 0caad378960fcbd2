import { Refusal } from '@rowpipe/stores/databases';
import { checkStored, insertRows, type Loader, loadable, type SqlColumn, type SqlSession } from '@rowpipe/stores/sql';
import type { ChangeSample } from './change-sample.ts';
import type { Fields } from './fields.ts';
import { ForwardReferences } from './forward-references.ts';
import { isolate } from './isolate.ts';
import type { Fitted, Outcomes, TableJob, Writer } from './table-job.ts';

/** A segment's rows stay in memory until the server has acknowledged them. */
const SEGMENT_CELLS = 30_000;
const SEGMENT_BYTES = 4_000_000;
/** A loader that is left waiting would time out, and keeps a failure to itself. */
const IDLE_MS = 500;

interface Segment {
  readonly columns: readonly SqlColumn[];
  readonly savepoint: Awaited<ReturnType<SqlSession['savepoint']>>;
  readonly loader: Loader;
  readonly rows: Fitted[];
  bytes: number;
  idle?: NodeJS.Timeout;
  ended?: boolean;
}

/** Roughly how much memory rows hold, from a few of them. */
export function bytesOf(rows: readonly Fitted[]): number {
  const step = Math.ceil(rows.length / 16);
  let bytes = 0;
  for (let at = 0; at < rows.length; at += step) {
    for (const cell of rows[at].cells) if (typeof cell === 'string' || cell instanceof Uint8Array) bytes += cell.length;
  }
  return bytes * step;
}

/** Streams rows into the bulk loader, a segment at a time, each behind a savepoint. */
export class AppendWriter implements Writer {
  readonly #job: TableJob;
  readonly #fields: Fields;
  readonly #outcomes: Outcomes;
  readonly #sample: ChangeSample;
  readonly #forward: ForwardReferences;
  #segment: Segment | undefined;

  constructor(job: TableJob, fields: Fields, outcomes: Outcomes, sample: ChangeSample) {
    this.#job = job;
    this.#fields = fields;
    this.#outcomes = outcomes;
    this.#sample = sample;
    this.#forward = new ForwardReferences(job, outcomes);
  }

  async write(rows: Fitted[]): Promise<void> {
    const { session, table } = this.#job;
    const { columns } = this.#fields;
    const cells = rows.map((row) => row.cells);
    const bulk = table.transactional && loadable(session, table, columns, cells);
    clearTimeout(this.#segment?.idle);
    if (!bulk || this.#segment?.ended || this.#segment?.columns !== columns) await this.flush();
    if (this.#outcomes.stopped) return;
    if (!bulk) return this.#insert(rows, columns);

    if (!this.#segment) {
      await session.beforeInsert(table, columns);
      const savepoint = await session.savepoint();
      this.#segment = { columns, savepoint, loader: await session.connection.load(table, columns), rows: [], bytes: 0 };
    }
    const segment = this.#segment;
    for (const row of rows) segment.rows.push(row);
    segment.bytes += bytesOf(rows);
    await segment.loader.write(cells);
    const full = segment.rows.length * columns.length >= SEGMENT_CELLS || segment.bytes >= SEGMENT_BYTES;
    if (full || !session.dialect.loadsInBackground || session.driver.shared) return this.flush();
    segment.idle = setTimeout(() => {
      segment.ended = true;
      segment.loader.end().catch(() => {});
    }, IDLE_MS);
  }

  async flush(last = false): Promise<void> {
    await this.#endSegment();
    if (last) await this.#forward.retry((rows) => this.#insert(rows, this.#fields.columns));
  }

  async #endSegment(): Promise<void> {
    const segment = this.#segment;
    if (!segment) return;
    await this.reset();
    const { rows, columns, loader, savepoint } = segment;
    try {
      checkStored(this.#job.table, await loader.end(), rows.length);
    } catch (error) {
      await savepoint.undo(error);
      if (!(error instanceof Refusal)) throw error;
      return this.#insert(rows, columns, error);
    }
    await savepoint.keep();
    this.#inserted(rows);
  }

  async reset(): Promise<void> {
    clearTimeout(this.#segment?.idle);
    this.#segment = undefined;
  }

  async #insert(rows: readonly Fitted[], columns: readonly SqlColumn[], refusal?: Refusal): Promise<void> {
    const { session, table } = this.#job;
    const write = async (part: Fitted[]): Promise<void> => {
      await session.attempt(() =>
        insertRows(
          session,
          table,
          columns,
          part.map(({ cells }) => cells),
        ),
      );
      this.#inserted(part);
    };
    // What a table without transactions took of a failed statement would stay, so it gets a row at a time.
    for (const part of table.transactional ? [rows] : rows.map((row) => [row])) {
      await isolate(part, this.#forward, write, (problems) => this.#fields.blame(problems), refusal);
    }
  }

  #inserted(rows: readonly Fitted[]): void {
    this.#outcomes.inserted += rows.length;
    this.#outcomes.changes.push(...this.#sample.inserts(rows));
  }
}
