import {
  type Batch,
  describeProblems,
  detach,
  getField,
  listOf,
  type Row,
  type Settled,
  type StepContext,
  showValue,
} from '@rowpipe/core';
import { type AssociationWriter, bisectWrites, type Session } from '@rowpipe/databases/contracts';
import { without } from '../links/id-lists.ts';
import { allItems, type Item, type Links } from '../links/links.ts';
import { addTo, type Key, keyOf, looseKey, shownKey, textKey } from '../matching/keys.ts';
import { Miss } from '../matching/matcher.ts';
import { Outcome } from '../matching/outcome.ts';
import { HeldRows } from './held-rows.ts';
import { notStoredThere } from './late-references.ts';
import { type KeyReader, ownKeyReader } from './own-key-reader.ts';
import { UniqueClaims } from './unique-claims.ts';

/** A held row that has been passed on, with its items, unless they were all stored then. */
interface LateLinks {
  readonly own: Key;
  readonly line: number;
  readonly keys: readonly Key[];
}

const isMissing = ({ match }: Item): boolean => match instanceof Miss && match.missing;
const loose = (key: Key): string => looseKey(textKey(key));

/**
 * `relateMany` for rows that link to their own table. A row with an item that is not stored is held to the
 * end. Such rows usually list each other, so they are then saved first, and linked afterwards.
 */
export class SameTableLinks {
  active = false;
  readonly #links: Links;
  readonly #session: Session;
  readonly #context: StepContext;
  readonly #ownKey: KeyReader;
  readonly #held = new HeldRows();
  /** The keys of the rows that are held, or that a later step may hold. */
  readonly #coming = new Set<string>();
  readonly #claims: UniqueClaims;
  /** The unique values that held rows take or give up. */
  readonly #claimed = new Set<string>();
  readonly #underWay = new Map<number, string[]>();
  readonly #unsettled = new Map<number, LateLinks[]>();
  readonly #saved = new Map<string, LateLinks[]>();
  #positions: number[] = [];
  #writer: AssociationWriter | undefined;

  constructor(links: Links, session: Session, context: StepContext) {
    this.#links = links;
    this.#session = session;
    this.#context = context;
    this.#claims = new UniqueClaims(session, links.columns, [links.columns.as]);
    this.#ownKey = ownKeyReader(links.columns.match);
  }

  /** `writer` adds links to the pivot table. Without it, they are added to the stored row's list. */
  begin(writer: AssociationWriter | undefined): void {
    this.active = true;
    this.#writer = writer;
  }

  get holding(): boolean {
    return this.#positions.length > 0;
  }

  async transform(batch: Batch): Promise<Outcome> {
    const lists = this.#links.itemsIn(batch);
    await this.#links.resolve(allItems(lists), false);
    const mayHold = this.holding || lists.some((items) => items?.some(isMissing));
    const claims = mayHold ? await this.#claims.of(batch.rows, () => undefined) : [];
    const outcome = new Outcome();
    for (const [index, row] of batch.rows.entries()) {
      const [origin, key] = [batch.origins[index], this.#ownKey(row)];
      const own = key && loose(key);
      const isBehind =
        (own !== undefined && this.#coming.has(own)) || claims[index]?.some((one) => this.#claimed.has(one));
      if (isBehind || lists[index]?.some(isMissing)) {
        for (const claim of claims[index] ?? []) this.#claimed.add(claim);
        this.#positions.push(this.#held.add(row, origin));
        if (own !== undefined) this.#coming.add(detach(own));
      } else if (this.#links.put(outcome, row, origin, lists[index]) && own !== undefined) {
        addTo(this.#underWay, origin.record, own);
      }
    }
    await this.#held.spill();
    return outcome;
  }

  async *flush(): AsyncGenerator<Outcome> {
    const links = this.#links;
    for (const keys of this.#underWay.values()) for (const key of keys) this.#coming.add(key);
    while (this.holding) {
      const batch = await this.#held.read(this.#positions.splice(0, this.#context.batchSize));
      const lists = links.itemsIn(batch);
      await links.resolve(allItems(lists), false);
      const notInSource = allItems(lists).filter((item) => isMissing(item) && !this.#coming.has(loose(item.key)));
      if (links.options.createIfMissing) await links.resolve(notInSource, true);
      const outcome = new Outcome();
      for (const [index, row] of batch.rows.entries()) {
        const [origin, own, items] = [batch.origins[index], this.#ownKey(row), lists[index]];
        const late = (own && items?.filter((item) => isMissing(item) && this.#coming.has(loose(item.key)))) ?? [];
        for (const item of late) item.match = undefined;
        if (!links.put(outcome, row, origin, items) || !own) continue;
        const keys = late.length > 0 ? (items ?? []).map(({ key }) => key) : [];
        if (items) addTo(this.#unsettled, origin.record, { own, keys, line: origin.line ?? origin.record });
        else addTo(this.#underWay, origin.record, loose(own));
      }
      yield outcome;
    }
  }

  async settle({ saved, dropped }: Settled): Promise<void> {
    if (!this.active) return;
    for (const record of [...saved, ...dropped]) {
      for (const late of saved.has(record) ? (this.#unsettled.get(record) ?? []) : []) {
        const own = textKey(late.own);
        if (this.#links.options.mode !== 'add') this.#saved.delete(own);
        if (late.keys.length > 0) addTo(this.#saved, own, late);
      }
      this.#unsettled.delete(record);
      this.#underWay.delete(record);
    }
    if (this.holding) return;
    const final = this.#unsettled.size === 0 && this.#underWay.size === 0;
    const owners = [...this.#saved.values()].map((lates) => ({ ...lates[0], keys: lates.flatMap(({ keys }) => keys) }));
    while (owners.length > 0) await this.#link(owners.splice(-this.#context.batchSize), final);
  }

  /** Until it is `final`, a row whose items are not all stored stays for a later call. */
  async #link(lates: readonly LateLinks[], final: boolean): Promise<void> {
    const { matcher, columns, options } = this.#links;
    const { table, id, as } = columns;
    const needs = this.#writer?.needs ?? [id, as];
    const owners = await matcher.findOwn(
      lates.map(({ own }) => own),
      needs,
    );
    const matches = await matcher.match({ keys: lates.flatMap(({ keys }) => keys) });
    const additions: { stored: Row; value: unknown[]; isNew: false; line: number }[] = [];
    let next = 0;
    for (const [index, { own, keys, line }] of lates.entries()) {
      const items = keys.map((key) => ({ key, match: matches[next++] }));
      if (owners[index].length === 0) throw notStoredThere('relateMany', table, { line });
      if (!final && items.some((item) => item.match instanceof Miss)) continue;
      this.#saved.delete(textKey(own));
      for (const { key, match } of items) {
        if (!(match instanceof Miss) || (match.missing && options.ifMissing === 'null')) continue;
        this.#leaveOut(line, `${showValue(shownKey(key))} ${match.problem.reason}`);
      }
      if (owners[index].length > 1) this.#leaveOut(line, `its own key matches ${owners[index].length} rows`);
      else additions.push({ stored: owners[index][0], value: this.#links.idsOf(items), isNew: false, line });
    }
    const addToList = ({ stored, value }: (typeof additions)[number]): Row => {
      const list = options.mode === 'add' ? listOf(getField(stored, as) ?? undefined) : [];
      return { [id]: keyOf(stored, [id])[0], [as]: [...list, ...without(value, list)] };
    };
    await bisectWrites(
      this.#session,
      additions,
      (some) => this.#writer?.write(some) ?? this.#session.update(table.name, [id], some.map(addToList)),
      ({ line }, problems) => this.#leaveOut(line, describeProblems(problems)),
    );
  }

  #leaveOut(line: number, why: string): void {
    this.#context.notice(`a row was saved without a link to another row of the source: ${why}`, line, {
      code: 'LINK_LEFT_OUT',
      facts: { table: this.#links.columns.table.name, field: this.#links.columns.as },
    });
  }

  forget(): void {
    this.#positions = [];
    for (const state of [this.#coming, this.#claimed, this.#underWay, this.#unsettled, this.#saved]) state.clear();
  }

  close(): Promise<void> {
    return this.#held.close();
  }
}
