import type { Batch, Origin, Row, SaveContext, Saver, Sink } from '@rowpipe/core';
import type { Store } from '@rowpipe/databases/contracts';
import type { TableOptions } from '@rowpipe/savers/table';
import { readDate, readNumber } from '@rowpipe/text/values';

/** The first row in which a field showed a decimal mark, or the order of day and month. */
export interface Witness {
  readonly field: string;
  readonly row: Row;
  readonly origin: Origin;
}

const LONGEST_VALUE = 64;
const MAY_BE_NUMBER = /^\D{0,5}(?:[\d\s']*\d)?[.,]\d/;
const MAY_BE_DATE = /^\s*\d{1,2}[^\d:]\s?\d{1,2}[^\d:]\s?\d{4}/;

const SHOWN = new WeakSet<Origin>();

function readsOneWay(text: string): boolean {
  if (MAY_BE_DATE.test(text)) return (readDate(text, 'dmy') === undefined) !== (readDate(text, 'mdy') === undefined);
  return MAY_BE_NUMBER.test(text) && (readNumber(text, '.') === undefined) !== (readNumber(text, ',') === undefined);
}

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

  /** Takes over what an earlier run has found, for the fields that have no witness yet. */
  adopt(earlier: readonly Witness[]): void {
    for (const witness of earlier) {
      if (!this.#settled.has(witness.field)) this.list.push(witness);
      this.#settled.add(witness.field);
    }
  }

  /** Looks for witnesses among rows that a saver gets. */
  observe({ rows, origins }: Batch<unknown>, { shape }: SaveContext): void {
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index] as Row;
      for (const field in row) {
        const text = row[field];
        if (typeof text !== 'string' || text.length > LONGEST_VALUE || this.#settled.has(field)) continue;
        if (!readsOneWay(text)) continue;
        const columns = Object.entries(row).filter(([name]) => !shape.attachments?.has(name));
        this.list.push({ field, row: Object.fromEntries(columns), origin: { ...origins[index] } });
        this.#settled.add(field);
      }
    }
  }

  /** Opens a saver and gives it the witnesses so far, which are rolled back at once. */
  async open<T>(saver: Saver<T>, context: SaveContext, store: Store): Promise<Sink<T>> {
    if (this.list.length === 0 || !store.capabilities.declaresTables) return saver.open(context);
    let showing = true;
    const rejectsLeft = (): number => (showing ? Number.POSITIVE_INFINITY : context.rejectsLeft());
    const sink = await saver.open({ ...context, rejectsLeft });
    const shown = [...new Map(this.list.map((witness) => [witness.origin.record, witness])).values()];
    for (const { origin } of shown) SHOWN.add(origin);
    try {
      if (sink.undo === 'transaction') {
        await sink.save({ rows: shown.map(({ row }) => row as T), origins: shown.map(({ origin }) => origin) });
        await sink.flush?.(false);
        await (await store.session(context)).rollback?.();
        await sink.rolledBack?.();
      }
    } catch (error) {
      await sink.abort?.();
      throw error;
    }
    showing = false;
    return sink;
  }
}

/** A saver whose witnesses are kept for a retry. */
export interface WitnessedSaver extends Saver<unknown> {
  readonly witnesses?: Witnesses;
}

/** A saver's hook that does not hear of witnesses, which it has heard of in their own run. */
export function sparedWitnesses(afterSave: TableOptions['afterSave']): TableOptions['afterSave'] {
  if (!afterSave) return undefined;
  return (rows, context) => (rows.some(({ origin }) => SHOWN.has(origin)) ? undefined : afterSave(rows, context));
}
