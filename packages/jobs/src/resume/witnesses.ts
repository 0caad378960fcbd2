import type { Batch, Origin, Row, SaveContext, Saver, Sink } from '@rowpipe/core';
import { readDate, readNumber } from '@rowpipe/core/spelling';
import type { Store } from '@rowpipe/stores/databases';

/** The first row in which a field showed a decimal mark, or the order of day and month. */
export interface Witness {
  readonly field: string;
  readonly subject: 'number' | 'date';
  readonly row: Row;
  readonly record: number;
  readonly line: number | undefined;
}

const LONGEST_VALUE = 64;
const MAY_BE_NUMBER = /^\D{0,5}(?:[\d\s']*\d)?[.,]\d/;
const MAY_BE_DATE = /^\s*\d{1,2}[^\d:]\s?\d{1,2}[^\d:]\s?\d{4}/;

const SUBJECTS = {
  number: (text: string): boolean =>
    MAY_BE_NUMBER.test(text) && (readNumber(text, '.') === undefined) !== (readNumber(text, ',') === undefined),
  date: (text: string): boolean =>
    MAY_BE_DATE.test(text) && (readDate(text, 'dmy') === undefined) !== (readDate(text, 'mdy') === undefined),
};

/**
 * An SQL saver learns from the values themselves whether `1.234` is above a thousand, and which month `04/05/2021`
 * is in. A run that gets only part of the source would read them otherwise, so it is first shown the rows that told.
 */
export class Witnesses {
  readonly list: Witness[];
  readonly #settled: Set<string>;

  constructor(earlier: readonly Witness[] = []) {
    this.list = [...earlier];
    this.#settled = new Set(earlier.map(({ field }) => field));
  }

  /** Looks for witnesses among rows that a saver gets. */
  observe({ rows, origins }: Batch<unknown>, { shape }: SaveContext): void {
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index] as Row;
      for (const field in row) {
        const text = row[field];
        if (typeof text !== 'string' || text.length > LONGEST_VALUE || this.#settled.has(field)) continue;
        const subject = SUBJECTS.number(text) ? 'number' : SUBJECTS.date(text) ? 'date' : undefined;
        if (!subject) continue;
        const columns = Object.entries(row).filter(([name]) => !shape.attachments?.has(name));
        const { record, line } = origins[index];
        this.list.push({ field, subject, row: Object.fromEntries(columns), record, line });
        this.#settled.add(field);
      }
    }
  }

  /** Opens a saver, and gives it the witnesses so far as a dry run, which is rolled back at once. */
  async open<T>(saver: Saver<T>, context: SaveContext, store: Store): Promise<Sink<T>> {
    if (this.list.length === 0 || store.model === 'documents') return saver.open(context);
    let showing = false;
    const sink = await saver.open({
      ...context,
      get dryRun() {
        return showing || context.dryRun;
      },
      rejectsLeft: () => (showing ? Number.POSITIVE_INFINITY : context.rejectsLeft()),
    });
    if (sink.undo !== 'transaction') return sink;
    const shown = [...new Map(this.list.map((witness) => [witness.record, witness])).values()];
    const origins = shown.map(
      ({ record, line, row }): Origin => ({ record, line, source: context.shape.source, raw: row }),
    );
    showing = true;
    try {
      await sink.save({ rows: shown.map(({ row }) => row as T), origins });
      await sink.flush?.(false);
      await (await store.session(context)).rollback?.();
      await sink.rolledBack?.();
    } catch (error) {
      await sink.abort?.();
      throw error;
    }
    showing = false;
    return sink;
  }
}
