import type { Review } from '@rowpipe/core';
import { type Batch, getField, isPlainObject, type Origin, type Row, type Shape, type Step } from '@rowpipe/core';
import type { RelationHooks } from '@rowpipe/databases/contracts';
import { FieldSwap, typesOf, withAttachment } from '../matching/field-swap.ts';
import { isEmpty, type Key, keyOf } from '../matching/keys.ts';
import { keyInObject, valuesToCreate } from '../matching/match-options.ts';
import { type Match, type Matcher, Miss } from '../matching/matcher.ts';
import { Outcome, problemOf, rejectsRow } from '../matching/outcome.ts';
import type { TableFormats } from '../matching/table-formats.ts';
import { type ReferenceColumns, type RelateOptions, withoutKept } from './reference-columns.ts';

/** A row's parent: `null` if it has none, and `undefined` if the row does not say. */
export type Resolved = Match | null | undefined;

/** A belongs-to relation at work in a run: from natural keys to ids. */
export class Reference {
  readonly columns: ReferenceColumns;
  readonly matcher: Matcher;
  readonly options: RelateOptions;
  readonly formats: TableFormats;
  readonly #swap: FieldSwap;
  readonly #nulls: Key;

  constructor(columns: ReferenceColumns, matcher: Matcher, formats: TableFormats, options: RelateOptions) {
    this.columns = columns;
    this.matcher = matcher;
    this.formats = formats;
    this.options = options;
    this.#swap = new FieldSwap(withoutKept(columns.from, options), columns.as);
    this.#nulls = columns.as.map(() => null);
  }

  /** The natural key of the parent that a row names. */
  keyIn(row: Row): Key | null | undefined {
    const { from, match } = this.columns;
    if (match.length === 1 && from.length === 1) {
      const value = getField(row, from[0]);
      if (isEmpty(value)) return value === undefined ? undefined : null;
      if (typeof value !== 'object') return [value];
    }
    const key = keyOf(row, from);
    if (key.every(isEmpty)) return key.every((value) => value === undefined) ? undefined : null;
    if (key.length === 1 && isPlainObject(key[0])) return keyInObject(key[0], match).map((value) => value ?? null);
    const parts =
      key.length === 1 && Array.isArray(key[0]) && match.length > 1 && key[0].length === match.length ? key[0] : key;
    return match.map((_, index) => parts[index] ?? null);
  }

  async resolve({ rows, origins }: Batch, create: boolean): Promise<Resolved[]> {
    const { table, from, match } = this.columns;
    const { createIfMissing } = this.options;
    const asking: number[] = [];
    const keys: Key[] = [];
    const parents = rows.map((row, index): Resolved => {
      const key = this.keyIn(row);
      const parent = key && this.matcher.cached(key);
      if (key && !parent) {
        asking.push(index);
        keys.push(key);
      }
      return parent;
    });
    if (asking.length === 0) return parents;
    const values = (at: number): Promise<Row> => {
      const row = rows[asking[at]];
      return valuesToCreate(
        { table, match, formats: this.formats },
        createIfMissing,
        keys[at],
        row,
        keyOf(row, from)[0],
      );
    };
    const records = asking.map((index) => origins[index].record);
    const matches = await this.matcher.match({ keys, records, values: create && createIfMissing ? values : undefined });
    for (let at = 0; at < asking.length; at++) parents[asking[at]] = matches[at];
    return parents;
  }

  /** The rows with their parents' ids, if all of those are remembered. */
  #fromCache({ rows, origins }: Batch): Batch | undefined {
    const related = rows.slice();
    for (let at = 0; at < rows.length; at++) {
      const key = this.keyIn(rows[at]);
      const parent = key && this.matcher.cached(key);
      if (key && !parent) return undefined;
      related[at] = this.#withParent(rows[at], parent);
    }
    return { rows: related, origins };
  }

  /** Passes a row on with its parent's id, or drops it. Gives whether it passed. */
  put(outcome: Outcome, row: Row, origin: Origin, parent: Resolved): boolean {
    if (parent instanceof Miss) {
      const key = this.keyIn(row) as Key;
      if (outcome.drops(row, origin, parent, this.columns.from[0], key, this.options.ifMissing)) return false;
    }
    outcome.pass(this.#withParent(row, parent instanceof Miss ? null : parent), origin);
    return true;
  }

  #withParent(row: Row, parent: Row | null | undefined): Row {
    const { as, id } = this.columns;
    if (parent === undefined) return this.#swap.row(row, keyOf(row, as));
    return this.#swap.row(row, parent ? keyOf(parent, id) : this.#nulls);
  }

  /** For rows that are rejected already. It creates nothing. */
  async review({ rows }: Batch, looksUp: boolean): Promise<Review[]> {
    const { from, as } = this.columns;
    const keys = rows.map((row) => (keyOf(row, from).includes(undefined) ? undefined : this.keyIn(row)));
    const matches = looksUp ? await this.matcher.match({ keys: keys.flatMap((key) => (key ? [key] : [])) }) : [];
    let next = 0;
    return rows.map((row, at) => {
      const key = keys[at];
      const match = key ? matches[next++] : undefined;
      const isWrong = match instanceof Miss && rejectsRow(match, this.options);
      return {
        row: this.#swap.row(row, key === null ? this.#nulls : as.map(() => undefined)),
        problems: isWrong ? [problemOf(match, from[0], key as Key)] : [],
      };
    });
  }

  /** The step for a parent in another table. */
  step(shape: Shape): Step {
    const { table, from, as, id } = this.columns;
    const creates = Boolean(this.options.createIfMissing);
    const hooks: RelationHooks = {
      written: creates ? ({ record }, written) => this.matcher.noteWritten(record, written) : undefined,
      selfReference: { table: table.name, columns: as, id, creates },
    };
    const transform = async (batch: Batch): Promise<Outcome> => {
      const parents = await this.resolve(batch, true);
      const outcome = new Outcome();
      const { rows, origins } = batch;
      for (let index = 0; index < rows.length; index++) this.put(outcome, rows[index], origins[index], parents[index]);
      return outcome;
    };
    transform.cached = (batch: Batch): Batch | undefined => this.#fromCache(batch);
    return {
      shape: withAttachment(this.#swap.shape(shape, typesOf(table, id)), as[0], { hooks }),
      transform,
      sourceField: (field) => (as.includes(field) ? from[0] : undefined),
      salvage: async (row) => {
        const key = this.keyIn(row);
        const parent = key && (await this.matcher.match({ keys: [key] }))[0];
        return parent instanceof Miss ? this.#swap.row(row, []) : this.#withParent(row, parent);
      },
      review: (batch, own) => this.review(batch, !own),
      settle: (settled) => this.matcher.settle(settled),
      rolledBack: () => this.matcher.forget(),
    };
  }
}
