import type { RowError } from '@rowpipe/databases/contracts';
import { loadable, type SqlColumn } from '@rowpipe/databases/sql';
import type { ChangeSample } from '../change-sample.ts';
import type { Fields } from '../columns/fields.ts';
import { bytesOf, type CoercedRow, type Writer } from '../table-job.ts';
import { Backlog } from './backlog.ts';
import { type Destination, Segment } from './segment.ts';

/** A segment's rows stay in memory until the server has acknowledged them. */
const SEGMENT_CELLS = 50_000;
const SEGMENT_BYTES = 4_000_000;
/** How far fitting may run ahead while the server acknowledges a segment. */
const BACKLOG_BATCHES = 3;
/** Merging fewer rows than this is not worth a temporary table. */
const FEWEST_TO_MERGE = 100;

/** Writes what the bulk loader cannot take, or has refused. */
export interface CarefulWriter {
  /** Its last rows had refusals, so a segment of the next ones would be sent in vain. */
  readonly expectsRefusals?: boolean;
  writeNow(rows: readonly CoercedRow[], columns: readonly SqlColumn[], rowError?: RowError): Promise<void>;
  /** Called after the last rows. */
  finish?(): Promise<void>;
}

/** Streams rows into the bulk loader, a segment at a time. */
export class BulkWriter implements Writer {
  readonly #to: Destination;
  readonly #fields: Fields;
  readonly #sample: ChangeSample;
  readonly #careful: CarefulWriter;
  readonly #backlog: Backlog;
  #open: { readonly segment: Segment; readonly rows: CoercedRow[]; bytes: number } | undefined;

  constructor(to: Destination, fields: Fields, sample: ChangeSample, careful: CarefulWriter) {
    this.#to = to;
    this.#fields = fields;
    this.#sample = sample;
    this.#careful = careful;
    this.#backlog = Backlog.ofLoader(to.job.session, BACKLOG_BATCHES);
  }

  write(rows: CoercedRow[]): Promise<void> {
    const { columns } = this.#fields;
    return this.#backlog.add(() => this.#load(rows, columns));
  }

  async #load(rows: CoercedRow[], columns: readonly SqlColumn[]): Promise<void> {
    const {
      job: { session, table },
      outcomes,
      merge,
    } = this.#to;
    const cells = rows.map((row) => row.cells);
    // To a loader an absent cell is null, which an update must not store.
    const mergeable =
      !merge ||
      (merge.worthTrying &&
        (this.#open || rows.length >= FEWEST_TO_MERGE) &&
        !cells.some((row) => row.includes(undefined)));
    const bulk =
      mergeable && !this.#careful.expectsRefusals && table.transactional && loadable(session, table, columns, cells);
    const { segment: last } = this.#open ?? {};
    if (!bulk || last?.idled || last?.columns !== columns) await this.#endSegment();
    if (outcomes.stopped) return;
    if (!bulk) return this.#careful.writeNow(rows, columns);

    this.#open ??= { segment: await Segment.open(this.#to, columns), rows: [], bytes: 0 };
    const open = this.#open;
    for (const row of rows) open.rows.push(row);
    open.bytes += bytesOf(rows);
    await open.segment.write(cells, cells.length);
    const full = open.rows.length * columns.length >= SEGMENT_CELLS || open.bytes >= SEGMENT_BYTES;
    if (full || this.#backlog.limit === 0) await this.#endSegment();
  }

  async flush(last = false): Promise<void> {
    await this.#backlog.done();
    await this.#endSegment();
    if (last) await this.#careful.finish?.();
  }

  async #endSegment(): Promise<void> {
    if (!this.#open) return;
    const { segment, rows } = this.#open;
    this.#open = undefined;
    const rowError = await segment.end();
    if (rowError) await this.#careful.writeNow(rows, segment.columns, rowError);
    else this.#to.outcomes.changes.push(...this.#sample.inserts(rows));
  }

  async reset(): Promise<void> {
    this.#backlog.clear();
    this.#open?.segment.forget();
    this.#open = undefined;
  }
}
