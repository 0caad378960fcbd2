import type { Review } from '@rowpipe/core';
import { type Batch, getField, isPlainObject, type Origin, type Row } from '@rowpipe/core';
import type { Key } from '../matching/keys.ts';
import { keyInObject, type Related, valuesToCreate } from '../matching/match-options.ts';
import { type Match, type Matcher, Miss } from '../matching/matcher.ts';
import { Outcome, problemOf, rejectsRow } from '../matching/outcome.ts';
import { distinctIds } from './id-lists.ts';
import { ItemFields } from './item-fields.ts';
import type { RelateManyOptions } from './link-options.ts';

export interface LinkColumns extends Related {
  readonly id: string;
  readonly as: string;
}

/** An item of a row's list. It has no `match` while that is left for later. */
export interface Item {
  readonly key: Key;
  readonly value: unknown;
  readonly row: Row;
  readonly record: number;
  match: Match | undefined;
}

/** A many-to-many relation at work in a run: from natural keys to a list of ids. */
export class Links {
  readonly columns: LinkColumns;
  readonly matcher: Matcher;
  readonly options: RelateManyOptions;
  readonly fields: ItemFields;
  /** The row with these ids in place of its items. */
  readonly withIds: (row: Row, ids: Key | undefined) => Row;

  constructor(columns: LinkColumns, matcher: Matcher, options: RelateManyOptions) {
    this.columns = columns;
    this.matcher = matcher;
    this.options = options;
    this.fields = new ItemFields(options);
    this.withIds = this.fields.replacer(columns.as);
  }

  /** The step for items in another table. Only rows with an item that is not remembered take part in a lookup. */
  async transform({ rows, origins }: Batch): Promise<Outcome> {
    const linked = rows.map((row, index) => this.#linkFromCache(row, origins[index]));
    const isOpen = (_: unknown, index: number): boolean => !linked[index];
    const lists = this.itemsIn({ rows: rows.filter(isOpen), origins: origins.filter(isOpen) });
    await this.resolve(allItems(lists), true);
    const outcome = new Outcome();
    for (let index = 0, next = 0; index < rows.length; index++) {
      const row = linked[index];
      if (row) outcome.pass(row, origins[index]);
      else this.put(outcome, rows[index], origins[index], lists[next++]);
    }
    return outcome;
  }

  /** The rows with their ids, if all of those are remembered. */
  fromCache({ rows, origins }: Batch): Batch | undefined {
    const linked = rows.slice();
    for (let at = 0; at < rows.length; at++) {
      const row = this.#linkFromCache(rows[at], origins[at]);
      if (!row) return undefined;
      linked[at] = row;
    }
    return { rows: linked, origins };
  }

  #linkFromCache(row: Row, origin: Origin): Row | undefined {
    const items = this.fields.read(row, origin);
    if (!items) return row;
    const ids = new Array<unknown>(items.length);
    for (let at = 0; at < items.length; at++) {
      const related = this.matcher.cached(this.#keyOf(items[at]));
      if (!related) return undefined;
      ids[at] = getField(related, this.columns.id);
    }
    return this.withIds(row, distinctIds(ids));
  }

  #keyOf(item: unknown): Key {
    const { match } = this.columns;
    if (isPlainObject(item)) return keyInObject(item, match);
    return match.length > 1 ? partsOf(item, match) : [item];
  }

  /** Each row's items; nothing for a row that does not have the field. */
  itemsIn({ rows, origins }: Batch): (Item[] | undefined)[] {
    return rows.map((row, index) =>
      this.fields
        .read(row, origins[index])
        ?.map((value) => ({ key: this.#keyOf(value), value, row, record: origins[index].record, match: undefined })),
    );
  }

  async resolve(items: readonly Item[], create: boolean): Promise<void> {
    const { createIfMissing } = this.options;
    const values = (index: number): Promise<Row> => {
      const { key, row, value } = items[index];
      return valuesToCreate(this.columns, createIfMissing, key, row, value);
    };
    const matches = await this.matcher.match({
      keys: items.map(({ key }) => key),
      records: items.map(({ record }) => record),
      values: create && createIfMissing ? values : undefined,
    });
    for (const [index, item] of items.entries()) item.match = matches[index];
  }

  /** For rows that are rejected already. It creates nothing. */
  async review(batch: Batch, looksUp: boolean): Promise<Review[]> {
    const lists = looksUp ? this.itemsIn(batch) : [];
    const matches = await this.matcher.match({ keys: allItems(lists).map(({ key }) => key) });
    let next = 0;
    return batch.rows.map((row, at) => ({
      row: this.withIds(row, undefined),
      problems: lists[at]?.flatMap(({ key }) => {
        const match = matches[next++];
        const isWrong = match instanceof Miss && rejectsRow(match, this.options);
        return isWrong ? problemOf(match, this.fields.label, key) : [];
      }),
    }));
  }

  /** The ids of the items that were found, each once. */
  idsOf(items: readonly Pick<Item, 'match'>[]): unknown[] {
    const ids: unknown[] = [];
    for (const { match } of items) if (match && !(match instanceof Miss)) ids.push(getField(match, this.columns.id));
    return distinctIds(ids);
  }

  /** Passes a row on with its ids, or drops it with every item that is wrong. Gives whether it passed. */
  put(outcome: Outcome, row: Row, origin: Origin, items: readonly Item[] | undefined): boolean {
    const { ifMissing = 'reject' } = this.options;
    const misses = items?.filter(({ match }) => match instanceof Miss) ?? [];
    const wrong = ifMissing === 'reject' ? misses : misses.filter(({ match }) => !(match as Miss).missing);
    if (wrong.length > 0) {
      const problems = wrong.map(({ match, key }) => problemOf(match as Miss, this.fields.label, key));
      outcome.rejects.push({ origin, row, problems });
    } else if (misses.length > 0 && ifMissing === 'skip') {
      outcome.skipped.push(origin);
    } else {
      outcome.pass(items ? this.withIds(row, this.idsOf(items)) : row, origin);
      return true;
    }
    return false;
  }
}

/** An item of a composite key is a list of its parts. Anything else matches nothing. */
function partsOf(value: unknown, match: readonly string[]): Key {
  if (Array.isArray(value) && value.length === match.length) return value;
  return match.map((_, index) => (index === 0 ? value : null));
}

export function allItems(lists: readonly (readonly Item[] | undefined)[]): Item[] {
  const items: Item[] = [];
  for (const list of lists) if (list) for (const item of list) items.push(item);
  return items;
}
