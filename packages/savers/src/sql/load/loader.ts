import { type Batch, getField, type Reject, type Row } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import { RowError } from '@rowpipe/databases/contracts';
import {
  addedColumns,
  type EncodedRows,
  foreignReference,
  guardedColumns,
  hasUnknownReference,
  type Savepoint,
  type SqlColumn,
} from '@rowpipe/databases/sql';
import { cellOf } from '../columns/fields.ts';
import { commitsAsItGoes } from '../table-job.ts';
import { compileEncoder } from './compile-encoder.ts';
import { type Encoding, Segment } from './segment.ts';
import type { BulkWriter, FallbackWriter, WriterParts } from './writers.ts';

/**
 * Rows are kept until they are acknowledged, and more than a few thousand keep the garbage collector busy. Far fewer
 * would slow PostgreSQL, whose COPY has a start-up cost that grows with the square of its first thousand rows.
 */
const SMALL_SEGMENT_CELLS = 20_000;
/** Roughly what a server needs for a small segment. */
const SMALL_SEGMENT_MS = 5;
/** Where each segment waits for round trips, it has this many cells for each millisecond that one takes. */
const CELLS_PER_MS = 20_000;
const MOST_SEGMENT_CELLS = 300_000;
/** A row's links or children take about as much time and memory as this many cells. */
const ASSOCIATION_CELLS = 20;
const MOST_IN_FLIGHT = 10;

export interface LoaderParts extends WriterParts {
  readonly bulk?: BulkWriter;
  readonly fallback: FallbackWriter;
  /** Hears of the keys of the rows that fit their columns. */
  readonly onKeys?: (keys: Cell[][], batch: Batch<Row>) => Promise<void>;
}

/** A segment that the server is working on. */
interface InFlight {
  readonly segment: Segment;
  /** Only a bulk write has one. The fallback writer undoes its own failures. */
  readonly savepoint?: Savepoint;
  readonly done: Promise<{ error: unknown } | undefined>;
}

/** Lets go of a segment's rows as soon as they are written, and keeps a failure for later. */
const caught = (write: Promise<void>, segment: Segment): InFlight['done'] =>
  write.then(
    () => void segment.clear(),
    (error) => ({ error }),
  );

/**
 * The one way by which rows reach a table. It fills a segment while the server works on those before. A segment goes
 * to the bulk writer behind a savepoint; if the server refuses it, it is undone and goes to the fallback writer.
 */
export class Loader {
  readonly #parts: LoaderParts;
  #encoding: (Encoding & { readonly columns: readonly SqlColumn[] }) | undefined;
  #open: Segment | undefined;
  #inFlight: InFlight[] = [];
  /** How many bulk writes in a row were refused. */
  #failures = 0;
  /** How many segments go straight to the fallback writer before the bulk writer is tried again. */
  #pause = 0;

  constructor(parts: LoaderParts) {
    this.#parts = parts;
  }

  /** Rejects the rows that do not fit their columns. May keep the others for later. */
  async write(batch: Batch<Row>): Promise<void> {
    const { outcomes, job } = this.#parts;
    for (let next = 0; next < batch.rows.length && !outcomes.stopped; ) {
      this.#open ??= this.#newSegment();
      const segment = this.#open;
      let reject: Reject | undefined;
      [next, reject] = fill(segment, batch, next);
      // If this reject may end the run, the rows before it are settled first: one of them may end it sooner.
      const mayEnd = outcomes.rejectsLeft === 0 || (Number.isFinite(outcomes.rejectsLeft) && commitsAsItGoes(job));
      if (reject && mayEnd) await this.flush();
      else if (segment.full) await this.#sendOpen();
      if (reject && !outcomes.stopped) outcomes.reject(reject, reject.problems);
    }
    // Others may use a shared connection at any moment.
    if (job.session.driver.shared) await this.flush();
  }

  /** Settles every row; unless `last`, every row that does not wait for a later one. */
  async flush(last = false): Promise<void> {
    await this.#sendOpen();
    await this.#settle(0);
    if (last) await this.#parts.fallback.finish?.();
  }

  /** Forgets the rows that it has, whose transaction is gone. */
  reset(): void {
    this.#open?.close();
    this.#open = undefined;
    this.#inFlight = [];
  }

  #newSegment(): Segment {
    const { job, fields, coercer, bulk, associations } = this.#parts;
    const { dialect, delayMs = 0 } = job.session;
    const { columns, list } = fields;
    const encodes = bulk?.usable && this.#pause === 0;
    if (encodes && this.#encoding?.columns !== columns) {
      const added = addedColumns(job.table, columns);
      const supplies = added.flatMap((column) => job.table.view?.supplied.get(column) ?? []);
      const encoder = dialect.rowEncoder([...columns, ...added], bulk.purpose);
      this.#encoding = { columns, encoder, encode: compileEncoder([...list], encoder, bulk.blanksOf, supplies) };
    }
    const steady = dialect.inProcess || (encodes && this.#pipelines);
    // A segment that takes several statements has more overhead to make up for.
    const overheadMs = encodes && bulk.oneStatement ? 1.5 : 3;
    const cells = steady ? SMALL_SEGMENT_CELLS : Math.min(MOST_SEGMENT_CELLS, CELLS_PER_MS * (delayMs + overheadMs));
    const mostRows = Math.ceil(cells / Math.max(4, columns.length + associations.size * ASSOCIATION_CELLS));
    return new Segment(coercer, encodes ? this.#encoding : undefined, mostRows);
  }

  async #sendOpen(): Promise<void> {
    const { onKeys, keys } = this.#parts;
    const segment = this.#open;
    this.#open = undefined;
    segment?.close();
    if (!segment?.rows.length) return;
    await onKeys?.(keys.ofRows(segment.rows), segment);
    if (this.#parts.job.table.scope && (await this.#leavesScope(segment))) segment.encoded = undefined;
    await this.#send(segment);
  }

  /** Whether a row refers to a row of another scope. The server would take it, so the fallback writer must find it. */
  async #leavesScope({ rows, encoded }: Segment): Promise<boolean> {
    const { job, fields } = this.#parts;
    const { session, table } = job;
    const guarded = await guardedColumns(session, table);
    const given = fields.list.filter(({ column }) => guarded.includes(column));
    if (!encoded || given.length === 0) return false;
    const cells = rows.map((row) => given.map((field) => cellOf(field, getField(row, field.name)) as Cell));
    const columns = given.map(({ column }) => column);
    if (!(await hasUnknownReference(session, table, columns, cells))) return false;
    await this.#settle(0);
    // The server may refuse a value even in a lookup. The fallback writer finds that row too.
    const lookup = session.attempt(() => foreignReference(session, table, columns, cells));
    return lookup.then(Boolean, (error) => (error instanceof RowError ? true : Promise.reject(error)));
  }

  /** Whether a segment may be sent before the last has been answered. */
  get #pipelines(): boolean {
    const { job, bulk } = this.#parts;
    // A trigger can discard a row without an error, so the count must be seen before the next segment is sent.
    return job.session.connection.pipelines && !job.table.hasTriggers && bulk?.oneStatement === true;
  }

  /** How many segments may be in flight together: enough to keep the server busy for a round trip. */
  get #depth(): number {
    const { driver, delayMs = 0 } = this.#parts.job.session;
    if (!this.#pipelines || driver.shared) return 1;
    return Math.min(MOST_IN_FLIGHT, 2 + Math.floor(delayMs / SMALL_SEGMENT_MS));
  }

  async #send(segment: Segment): Promise<void> {
    const { bulk, fallback, outcomes } = this.#parts;
    const goesInBulk = (): boolean => segment.encoded !== undefined && this.#pause === 0 && bulk?.usable === true;
    if (goesInBulk()) await this.#settle(this.#depth - 1);
    if (!goesInBulk() || this.#inFlight.some(({ savepoint }) => !savepoint)) await this.#settle(0);
    if (outcomes.stopped) return;
    if (bulk && segment.encoded && goesInBulk()) {
      await this.#sendInBulk(segment, segment.encoded, bulk);
    } else {
      this.#pause = Math.max(0, this.#pause - 1);
      this.#inFlight.push({ segment, done: caught(fallback.write(segment.coerced()), segment) });
    }
  }

  async #sendInBulk(segment: Segment, encoded: EncodedRows, bulk: BulkWriter): Promise<void> {
    const { session, table } = this.#parts.job;
    await session.ids.beforeInsert(table, encoded.columns);
    const savepoint = await session.savepoint();
    // The next savepoint replaces this one only if the write succeeds, as the server skips all behind a failure.
    if (bulk.oneStatement) savepoint.keep();
    const sent = new Promise<unknown>((onSent) => {
      const write = bulk.write(encoded, segment, () => onSent(undefined));
      const done = caught(bulk.oneStatement ? write : write.then(savepoint.keep), segment);
      this.#inFlight.push({ segment, savepoint, done });
      done.then(onSent);
    });
    // A server that has to ask for the rows would otherwise wait for them while the next ones are prepared.
    if (!session.connection.pipelines) await sent;
  }

  /** Waits until no more than this many segments are in flight. */
  async #settle(most: number): Promise<void> {
    while (this.#inFlight.length > most) {
      const { segment, savepoint, done } = this.#inFlight.shift() as InFlight;
      const failure = await done;
      if (failure) await this.#recover(segment, savepoint, failure.error);
      else if (savepoint) this.#failures = 0;
    }
  }

  async #recover(segment: Segment, savepoint: Savepoint | undefined, error: unknown): Promise<void> {
    const skipped = this.#inFlight.splice(0);
    await Promise.all(skipped.map(({ done }) => done));
    await savepoint?.undo(error);
    if (!savepoint || !(error instanceof RowError)) throw error;
    // Where violations are many, bulk writes would be sent in vain.
    this.#pause = Math.min(64, 2 ** this.#failures++ - 1);
    await this.#parts.fallback.write(segment.coerced(), error);
    for (const again of skipped) await this.#send(again.segment);
  }
}

/** Adds rows to a segment until it is full or one is rejected. Gives the index of the next row, and that reject. */
function fill(segment: Segment, { rows, origins }: Batch<Row>, start: number): [number, Reject | undefined] {
  for (let at = start; at < rows.length; at++) {
    const reject = segment.add(rows[at], origins[at]);
    if (reject || segment.full) return [at + 1, reject];
  }
  return [rows.length, undefined];
}
