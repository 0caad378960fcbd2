import {
  getField,
  matchName,
  type Problem,
  pack,
  type ReadBatch,
  type Reader,
  type Reject,
  type Row,
  RowpipeError,
  type RunContext,
  showValue,
  suggestName,
  toText,
} from '@rowpipe/core';
import { compare, earlier, futureTest, type Position, positionOf } from './position.ts';
import { notePassedOver, type Progress, type Tracker } from './tracker.ts';

/** The most rows that a job without a key remembers, in order not to save them twice. */
const MOST_SEEN = 100_000;

export interface ColumnTracking {
  readonly column: string;
  readonly overlap: number | string | undefined;
  /** Whether the saver can be given a row again without harm. */
  readonly keyed: boolean;
  /** Whether to refuse a source with another name than that of the last run. */
  readonly checksSource?: boolean;
  readonly hash: (text: string) => string;
}

/**
 * Goes by a column that grows. A run starts at the stored position itself, not after it, since more rows may have got
 * that value since. Rows without a value, or with a time in the future, are read by every run and move nothing.
 */
export class ColumnTracker implements Tracker {
  rows = 0;
  readonly #options: ColumnTracking;
  readonly #stored: Position | undefined;
  readonly #from: Position | undefined;
  readonly #isFuture = futureTest();
  /** How often each remembered row may still be passed over. */
  readonly #seen = new Map<string, number>();
  /** Without a key: the rows that the next run may be given again. */
  #recent: { readonly position: Position | undefined; readonly row: Row }[] = [];
  #source: string | undefined;
  #field: string | undefined;
  #greatest: Position | undefined;
  /** The least position of a rejected row. Null if the position of one is unknown. */
  #leastRejected: Position | null | undefined;
  #rejected = 0;
  #future = 0;

  constructor(options: ColumnTracking, { value, source, seen = [] }: Progress) {
    this.#source = source;
    this.#options = options;
    this.#stored = value === undefined ? undefined : positionOf(value);
    this.#from = this.#stored && earlier(this.#stored, options.overlap);
    this.#greatest = this.#stored;
    for (const hash of seen) this.#seen.set(hash, (this.#seen.get(hash) ?? 0) + 1);
  }

  watch(reader: Reader<unknown>): Reader<unknown> {
    const tracker = this;
    const since = this.#from && { field: this.#options.column, value: this.#from.value };
    return {
      async *read(context) {
        let source: string | undefined;
        let names: readonly string[] | undefined;
        const describe: typeof context.describe = (shape) => {
          source = shape.source;
          if (tracker.#options.checksSource) tracker.#checkSource(source?.replace(/\?.*/, ''));
          names = shape.columns?.map(({ name }) => name);
          if (names?.length) tracker.#findField(names, source, true);
          context.describe(shape);
        };
        for await (const batch of reader.read({ ...context, describe, since })) {
          yield tracker.#narrow(batch as ReadBatch, source);
        }
        if (tracker.rows > 0) tracker.#findField(names ?? [], source, true);
      },
    };
  }

  #checkSource(source: string | undefined): void {
    this.#source ??= source;
    if (this.#source === source) return;
    const hint = 'Give each source an importer of its own name in a project, or set restart.';
    throw new RowpipeError('UNSAFE_OPERATION', `the stored position is that of ${this.#source}`, {
      source,
      hint,
      facts: { options: ['restart'] },
    });
  }

  #findField(names: readonly string[], source: string | undefined, needed: boolean): void {
    const { column } = this.#options;
    this.#field ??= matchName(column, names);
    if (this.#field !== undefined || !needed) return;
    const hint = `${names.length > 0 ? `${suggestName(column, names)} ` : ''}To go by file, name no column.`;
    throw new RowpipeError('COLUMN_MISMATCH', `incremental names "${column}", and there is no such field`, {
      source,
      hint,
    });
  }

  #narrow(batch: ReadBatch, source: string | undefined): ReadBatch {
    const kept: number[] = [];
    for (let at = 0; at < batch.rows.length; at++) {
      const row = batch.rows[at];
      if (this.#field === undefined) this.#findField(Object.keys(Object(row)), source, false);
      // The fields of a malformed row may be shifted, so its value means nothing.
      if (batch.problems?.has(at) || this.#isNew(row, batch.source ?? source, batch.lines?.[at])) kept.push(at);
    }
    this.rows += kept.length;
    if (kept.length === batch.rows.length) return batch;
    const pick = <T>(list: readonly T[]): T[] => kept.map((at) => list[at]);
    const problems = new Map<number, readonly Problem[]>();
    for (const [index, at] of kept.entries())
      if (batch.problems?.has(at)) problems.set(index, batch.problems.get(at) ?? []);
    const { rows, lines, origins } = batch;
    return { ...batch, rows: pick(rows), lines: lines && pick(lines), origins: origins && pick(origins), problems };
  }

  #valueOf(row: Row): unknown {
    const value = this.#field === undefined ? null : getField(Object(row), this.#field);
    return value === '' ? null : (value ?? null);
  }

  #isNew(row: Row, source: string | undefined, line: number | undefined): boolean {
    const value = this.#valueOf(row);
    let position = value === null ? undefined : positionOf(value);
    if (value !== null && (!position || position.kind !== (this.#greatest ?? position).kind)) {
      const reason = position
        ? `cannot be compared with ${showValue(this.#greatest?.value)}`
        : 'is no number, ISO date or time, or ObjectId, so it cannot be a position';
      const hint = 'Give incremental a column whose values are all of one kind.';
      throw new RowpipeError('INVALID_VALUE', `${showValue(value)} ${reason}`, {
        source,
        line,
        field: this.#field,
        hint,
      });
    }
    if (position && this.#from && compare(position, this.#from) < 0) return false;
    if (position && this.#isFuture(position)) {
      this.#future++;
      position = undefined;
    }
    if (position && (!this.#greatest || compare(position, this.#greatest) > 0)) this.#greatest = position;
    return this.#options.keyed || this.#isUnseen(row, position);
  }

  #isUnseen(row: Row, position: Position | undefined): boolean {
    if (this.#recent.push({ position, row }) > 2 * MOST_SEEN) this.#forgetOld();
    if (this.#seen.size === 0) return true;
    const hash = this.#options.hash(pack(row));
    const left = this.#seen.get(hash) ?? 0;
    if (left > 1) this.#seen.set(hash, left - 1);
    else this.#seen.delete(hash);
    return left === 0;
  }

  #forgetOld(): void {
    const from = this.#greatest && earlier(this.#greatest, this.#options.overlap);
    this.#recent = this.#recent.filter(({ position }) => !position || !from || compare(position, from) >= 0);
    if (this.#recent.length <= MOST_SEEN) return;
    const message = `the next run would read more than ${MOST_SEEN} saved rows again, which is too many to tell apart without a key`;
    throw new RowpipeError('LIMIT_EXCEEDED', message, {
      hint: 'Set key, or a smaller overlap.',
      facts: { options: ['key', 'overlap'] },
    });
  }

  noteRejects(rejects: readonly Reject[]): void {
    this.#rejected += rejects.length;
    for (const { origin, problems } of rejects) {
      const value = this.#valueOf(origin.raw);
      const malformed = problems[0]?.code === 'MALFORMED_INPUT';
      if (value === null && !malformed) continue;
      const position = malformed ? null : (positionOf(value) ?? null);
      const least = this.#leastRejected;
      if (least !== null && (!least || !position || compare(position, least) < 0)) this.#leastRejected = position;
    }
  }

  next(notice: RunContext['notice']): Progress {
    const { column, keyed, overlap, hash } = this.#options;
    let position = this.#greatest;
    // Shows a wrong overlap in the first run, not in the second.
    if (position) earlier(position, overlap);
    if (this.#future > 0) {
      const message = `${this.#future} rows have a future time in ${column}; each run reads them, and they do not move the position`;
      notice(message, undefined, { code: 'FUTURE_POSITION', facts: { column, count: this.#future } });
    }
    if (!keyed) {
      if (this.#rejected > 0) notePassedOver(notice, this.#rejected);
      this.#forgetOld();
      return { value: position?.value, source: this.#source, seen: this.#recent.map(({ row }) => hash(pack(row))) };
    }
    const least = this.#leastRejected;
    if (least !== undefined) {
      position = least === null ? this.#stored : position && compare(least, position) < 0 ? least : position;
      const value = position && toText(position.value);
      const message = `the position stays at ${value ?? 'the start'}, so that the next run tries the rejected rows again`;
      notice(message, undefined, { code: 'POSITION_HELD', facts: { column, value } });
    }
    return { value: position?.value, source: this.#source };
  }
}
