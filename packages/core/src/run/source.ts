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
  readonly rows: unknown[];
  readonly origins: Origin[];
  readonly rejects: Reject[];
  read: number;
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
    let record = parcel.first + parcel.read - 1;
    for (let index = start; index < end; index++) {
      const raw = rows[index] as Row;
      record++;
      const origin = origins ? origins[index] : { record, line: lines?.[index], source, raw };
      const wrong = problems?.get(index);
      if (wrong) {
        // No `row`: the fields of a malformed row may be shifted, so its key cannot be trusted.
        const malformed = wrong.map((problem) => ({ code: 'MALFORMED_INPUT' as const, ...problem }));
        parcel.rejects.push({ origin, problems: malformed });
      } else {
        parcel.origins[parcel.rows.length] = origin;
        parcel.rows[parcel.rows.length] = raw;
      }
    }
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
