import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Origin, Reject, Row } from '../contracts/batch.ts';
import type { ReadBatch, ReadContext, Reader } from '../contracts/reader.ts';
import type { RunContext } from '../contracts/run-context.ts';
import type { Shape } from '../contracts/shape.ts';
import { toRowpipeError } from '../errors/rowpipe-error.ts';
import { EMPTY, type Parcel } from './parcel.ts';
import { ABSENT_FIELD, listsAbsent, withoutAbsent } from './reject-fields.ts';
import { now, untilAborted, windDown } from './waiting.ts';

/** Signals, timers and sockets get a turn this often, even if no stage ever waits. */
const TURN_MS = 1;

interface Filling extends Parcel {
  rows: unknown[];
  origins: Origin[];
  readonly rejects: Reject[];
  read: number;
}

/**
 * A constructor of plain objects, not an object literal: once a saver has held many objects of a literal, V8 allocates
 * all later ones in the old generation, where they keep their rows alive until a full garbage collection.
 */
const PlainOrigin = function (
  this: Record<keyof Origin, unknown>,
  record: number,
  line: unknown,
  source: unknown,
  raw: Row,
): void {
  this.record = record;
  this.line = line;
  this.source = source;
  this.raw = raw;
} as unknown as new (
  record: number,
  line: Origin['line'],
  source: Origin['source'],
  raw: Row,
) => Origin;
PlainOrigin.prototype = Object.prototype;

function appended<T>(list: T[], more: T[]): T[] {
  if (list.length === 0) return more;
  for (const item of more) list.push(item);
  return list;
}

/** A reader at work: numbers its rows and packs them into parcels. */
export class Source {
  shape: Shape = {};
  fraction: number | undefined;
  readonly #stop = new AbortController();
  readonly #batches: AsyncIterator<ReadBatch<unknown>>;
  #next: ReadBatch<unknown> | undefined;
  #records = 0;
  #listsAbsent = false;
  #closing: Promise<void> | undefined;

  constructor(reader: Reader<unknown>, context: RunContext) {
    context.signal.addEventListener('abort', () => this.#stop.abort(context.signal.reason), { once: true });
    const readContext: ReadContext = {
      ...context,
      signal: this.#stop.signal,
      describe: (shape) => {
        this.#listsAbsent = listsAbsent(shape);
        const columns = shape.columns?.filter(({ name }) => name !== ABSENT_FIELD);
        this.shape = this.#listsAbsent ? { ...shape, columns } : shape;
      },
      progress: (done, total) => {
        this.fraction = total > 0 ? Math.min(1, done / total) : undefined;
      },
    };
    this.#batches = reader.read(readContext)[Symbol.asyncIterator]();
  }

  /** Reads the first batch, by which time the reader has described its rows. */
  async start(): Promise<void> {
    this.#next = await this.#pull();
  }

  async #pull(): Promise<ReadBatch<unknown> | undefined> {
    try {
      this.#stop.signal.throwIfAborted();
      const { done, value } = await untilAborted(this.#batches.next(), this.#stop.signal);
      if (done) return undefined;
      if (!Array.isArray(value?.rows)) throw new TypeError('a reader must yield batches, such as { rows }');
      return this.#listsAbsent ? { ...value, rows: (value.rows as Row[]).map(withoutAbsent) } : value;
    } catch (error) {
      throw toRowpipeError(error, 'READ_FAILED', { source: this.shape.source });
    }
  }

  /** Parcels of up to `size` rows; if `exact`, of that many but for the last, however the reader cuts them. */
  async *parcels(size: number, exact: boolean): AsyncGenerator<Parcel> {
    let parcel = this.#fresh();
    let turn = now();
    let failure: Parcel['failure'];
    while (this.#next) {
      const batch = this.#next;
      for (let start = 0; start < batch.rows.length; ) {
        const end = Math.min(batch.rows.length, start + size - parcel.read);
        this.#fill(parcel, batch, start, end);
        this.#records += end - start;
        start = end;
        if (exact && parcel.read < size) break;
        yield parcel;
        parcel = this.#fresh();
        if (now() - turn > TURN_MS) {
          await nextTurn();
          turn = now();
        }
        if (this.#closing) return;
      }
      try {
        this.#next = await this.#pull();
      } catch (error) {
        if (this.#closing) return;
        failure = toRowpipeError(error, 'READ_FAILED');
        break;
      }
    }
    if (failure) yield { ...parcel, failure };
    else if (parcel.read > 0) yield parcel;
  }

  #fresh(): Filling {
    return { ...EMPTY, rows: [], origins: [], rejects: [], first: this.#records + 1 };
  }

  #fill(parcel: Filling, batch: ReadBatch<unknown>, start: number, end: number): void {
    const { rows, lines, problems, origins, source = this.shape.source } = batch;
    const first = parcel.first + parcel.read;
    let taken = rows.slice(start, end);
    let from =
      origins?.slice(start, end) ??
      taken.map((raw, at): Origin => new PlainOrigin(first + at, lines?.[start + at], source, raw as Row));
    if (problems) {
      for (const [at, origin] of from.entries()) {
        // No `row`: the fields of a malformed row may be shifted, so its key cannot be trusted.
        const malformed = problems
          .get(start + at)
          ?.map((problem) => ({ code: 'MALFORMED_INPUT' as const, ...problem }));
        if (malformed) parcel.rejects.push({ origin, problems: malformed });
      }
      const isSound = (_: unknown, at: number): boolean => !problems.get(start + at);
      [taken, from] = [taken.filter(isSound), from.filter(isSound)];
    }
    parcel.rows = appended(parcel.rows, taken);
    parcel.origins = appended(parcel.origins, from);
    parcel.read += end - start;
  }

  /** Ends the reader, which may be in the middle of a batch. */
  close(): Promise<void> {
    this.#closing ??= (async () => {
      this.#stop.abort();
      await windDown(this.#batches.return?.());
    })();
    return this.#closing;
  }
}
