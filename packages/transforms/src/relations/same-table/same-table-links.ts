import { type Batch, detach, type Origin, type Row, type Settled, type StepContext } from '@rowpipe/core';
import type { AssociationWriter, Session } from '@rowpipe/databases/contracts';
import { allItems, type Item, type Links } from '../links/links.ts';
import { addTo, type Key, looseKey, textKey } from '../matching/keys.ts';
import { Miss } from '../matching/matcher.ts';
import { Outcome } from '../matching/outcome.ts';
import { HeldRows } from './held-rows.ts';
import type { OwnRelation, Verdict } from './joint-order.ts';
import { LateLinks, type LateList } from './late-links.ts';
import { type KeyReader, ownKeyReader } from './own-key-reader.ts';
import { UniqueClaims } from './unique-claims.ts';

/** A row on its way through the step. */
interface Entry {
  readonly row: Row;
  readonly origin: Origin;
  readonly own: Key | undefined;
  readonly items: Item[] | undefined;
}

/** One pass over the held rows. */
interface Round {
  /** The items that are not stored, and whose rows have yet to be saved. */
  readonly awaited: Set<string>;
  /** For each key seen so far: whether its last row has such an item, so that the next has to wait. */
  readonly waitsAfter: Map<string, boolean>;
}

const isMissing = ({ match }: Item): boolean => match instanceof Miss && match.missing;
const loose = (key: Key): string => looseKey(textKey(key));

/**
 * `relateMany` for rows that link to their own table. A row with an item that is not stored is held to the end.
 * Such rows usually list each other, so the new ones are then saved first, and linked afterwards. Rows that change a
 * stored one follow with all their links, so that the saver can tell whether they are unchanged.
 */
export class SameTableLinks {
  active = false;
  readonly relation: OwnRelation;
  readonly #links: Links;
  readonly #context: StepContext;
  readonly #ownKey: KeyReader;
  readonly #claims: UniqueClaims;
  readonly #late: LateLinks;
  readonly #held = new HeldRows();
  #positions: number[] = [];
  /** The held rows that this round has yet to look at. */
  #toRetry: number[] = [];
  /** The held rows' keys and claims. Later rows that share one stay behind them. */
  readonly #heldKeys = new Map<string, readonly string[]>();
  readonly #heldClaims = new Set<string>();
  /** How many rows with each key are held or under way. A key stays, with 0, if its rows were dropped. */
  readonly #rowsLeft = new Map<string, number>();
  readonly #underWay = new Map<number, LateList[]>();

  constructor(links: Links, session: Session, context: StepContext) {
    this.#links = links;
    this.#context = context;
    this.#claims = new UniqueClaims(session, links.columns, [links.columns.as]);
    this.#late = new LateLinks(links, session, context);
    this.#ownKey = ownKeyReader(links.columns.match);
    this.relation = {
      kind: 'links',
      related: links.columns,
      as: [links.columns.as],
      creates: Boolean(links.options.createIfMissing),
      matcher: links.matcher,
      ownKey: this.#ownKey,
      verdicts: new Map(),
      isJoined: false,
      defers: false,
      isActive: () => this.active,
      gapsIn: async (batch) =>
        (await this.#entriesOf(batch)).map(({ items = [] }) =>
          items.filter(isMissing).map(({ key, match }) => ({ key, miss: match as Miss })),
        ),
      isUnfinished: (own) => this.#late.has(own),
      isUnderWay: (own) => this.#isComing(own),
      fillLate: (isComing) => this.#late.write((key) => isComing(textKey(key)) || this.#isComing(key)),
    };
  }

  /** `writer` adds links to the pivot table. Without it, they are added to the stored row's list. */
  begin(writer: AssociationWriter | undefined): void {
    this.active = true;
    this.#late.writer = writer;
  }

  get holding(): boolean {
    return this.#positions.length + this.#toRetry.length > 0;
  }

  /** Whether a row with this key has yet to be saved or dropped. */
  #isComing(key: Key): boolean {
    return Boolean(this.#rowsLeft.get(loose(key)));
  }

  #verdictOn({ key }: Item): Verdict | undefined {
    const { verdicts } = this.relation;
    return verdicts.size > 0 ? verdicts.get(textKey(key)) : undefined;
  }

  /** Looks up the items, except those on which the joint order has decided. */
  async #entriesOf(batch: Batch): Promise<Entry[]> {
    const lists = this.#links.itemsIn(batch);
    await this.#links.resolve(
      allItems(lists).filter((item) => !this.#verdictOn(item)),
      false,
    );
    return batch.rows.map((row, at) => ({ row, origin: batch.origins[at], own: this.#ownKey(row), items: lists[at] }));
  }

  /** Which rows stay: those that wait, and those behind a row that stays. */
  async #staying(entries: readonly Entry[], waits: readonly boolean[]): Promise<readonly boolean[]> {
    if (this.#positions.length === 0 && !waits.includes(true)) return waits;
    const claims = await this.#claims.of(
      entries.map(({ row }) => row),
      (own) => this.#heldKeys.get(own),
    );
    return entries.map(({ own }, at) => {
      const isBehind = (own && this.#heldKeys.has(loose(own))) || claims[at]?.some((one) => this.#heldClaims.has(one));
      if (!isBehind && !waits[at]) return false;
      if (own) this.#heldKeys.set(detach(loose(own)), claims[at] ?? []);
      for (const claim of claims[at] ?? []) this.#heldClaims.add(claim);
      return true;
    });
  }

  async transform(batch: Batch): Promise<Outcome> {
    const entries = await this.#entriesOf(batch);
    const decided = allItems(entries.map(({ items }) => items)).filter((item) => this.#verdictOn(item)?.late === false);
    if (this.relation.creates) await this.#links.resolve(decided, true);
    else for (const item of decided) item.match = this.#verdictOn(item)?.miss;
    const stays = await this.#staying(
      entries,
      entries.map(({ items }) => items?.some((item) => isMissing(item) && !this.#verdictOn(item)) ?? false),
    );
    const outcome = new Outcome();
    for (const [at, entry] of entries.entries()) {
      if (entry.own) this.#count(entry.own, 1);
      if (stays[at]) this.#positions.push(this.#held.add(entry.row, entry.origin));
      else this.#put(outcome, entry);
    }
    await this.#held.spill();
    return outcome;
  }

  #count(own: Key, change: 1 | -1): void {
    const key = detach(loose(own));
    this.#rowsLeft.set(key, (this.#rowsLeft.get(key) ?? 0) + change);
  }

  #put(outcome: Outcome, { row, origin, own, items }: Entry): void {
    if (this.#links.put(outcome, row, origin, items))
      addTo(this.#underWay, origin.record, { own, items, line: origin.line ?? origin.record });
    else if (own) this.#count(own, -1);
  }

  /** Goes over the held rows until none is left. Once a round has let none go, all go, and are linked afterwards. */
  async *flush(): AsyncGenerator<Outcome> {
    // An empty batch settles the rows that the saver held back until now.
    if (this.holding) yield new Outcome();
    for (let stuck: Round | undefined; this.holding; ) {
      const round: Round = { awaited: new Set(), waitsAfter: new Map() };
      const before = this.#positions.length;
      this.#toRetry = this.#positions.splice(0);
      this.#heldKeys.clear();
      this.#heldClaims.clear();
      while (this.#toRetry.length > 0) {
        const positions = this.#toRetry.splice(0, this.#context.batchSize);
        const entries = await this.#entriesOf(await this.#held.read(positions));
        const stays = stuck ? [] : await this.#staying(entries, await this.#waiting(entries, round));
        for (const [at, position] of positions.entries()) if (stays[at]) this.#positions.push(position);
        yield await this.#release(
          entries.filter((_, at) => !stays[at]),
          stuck?.awaited,
        );
      }
      await this.#late.write((key) => this.#isComing(key));
      if (this.#positions.length === before) stuck = round;
    }
  }

  /** A row that is not new waits for its items, and for the links of an earlier row with its key. */
  async #waiting(entries: readonly Entry[], { awaited, waitsAfter }: Round): Promise<boolean[]> {
    const coming = entries.map(({ items = [] }) => items.filter((item) => isMissing(item) && this.#isComing(item.key)));
    for (const { key } of coming.flat()) awaited.add(textKey(key));
    const asking = entries.flatMap(({ own }, at) => (own && coming[at].length > 0 ? [own] : []));
    const stored = await this.#links.matcher.match({ keys: asking });
    let next = 0;
    return entries.map(({ own }, at) => {
      const lacksItems = coming[at].length > 0;
      if (!own) return lacksItems;
      const earlier = waitsAfter.get(loose(own));
      waitsAfter.set(loose(own), lacksItems);
      const waitsForItems = lacksItems && (!(stored[next++] instanceof Miss) || earlier !== undefined);
      return waitsForItems || earlier === true || this.#late.has(own);
    });
  }

  /** Passes rows on without their items that are rows of the source and not stored, or that are `awaited`. */
  async #release(entries: readonly Entry[], awaited: ReadonlySet<string> | undefined): Promise<Outcome> {
    const items = allItems(entries.map((entry) => entry.items));
    for (const item of items) if (awaited?.has(textKey(item.key))) item.match = undefined;
    const missing = items.filter(isMissing);
    const toCreate = this.#links.options.createIfMissing ? missing.filter(({ key }) => !this.#isComing(key)) : [];
    await this.#links.resolve(toCreate, true);
    for (const item of missing) {
      if (item.match instanceof Miss && this.#rowsLeft.has(loose(item.key))) item.match = undefined;
    }
    const outcome = new Outcome();
    for (const entry of entries) this.#put(outcome, entry);
    return outcome;
  }

  async settle({ saved, dropped }: Settled): Promise<void> {
    if (!this.active) return;
    const unsaved: Key[] = [];
    for (const record of [...saved, ...dropped]) {
      for (const list of this.#underWay.get(record) ?? []) {
        if (saved.has(record)) this.#late.saved(list);
        if (!list.own) continue;
        this.#count(list.own, -1);
        if (saved.has(record)) this.#forgetStored(list.own);
        else unsaved.push(list.own);
      }
      this.#underWay.delete(record);
    }
    // A saver may skip any number of rows because they are stored.
    const matches = await this.#links.matcher.match({ keys: unsaved });
    for (const [at, key] of unsaved.entries()) if (!(matches[at] instanceof Miss)) this.#forgetStored(key);
    if (!this.holding && !this.relation.defers) await this.#late.write((key) => this.#isComing(key));
  }

  #forgetStored(key: Key): void {
    if (!this.#isComing(key)) this.#rowsLeft.delete(loose(key));
  }

  forget(): void {
    this.#positions = [];
    this.#toRetry = [];
    for (const state of [this.#heldKeys, this.#heldClaims, this.#rowsLeft, this.#underWay]) state.clear();
    this.#late.forget();
  }

  close(): Promise<void> {
    return this.#held.close();
  }
}
