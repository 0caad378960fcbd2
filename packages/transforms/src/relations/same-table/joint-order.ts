import { type Batch, detach, type Row, type Settled, type StepContext } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { addTo, type Key, looseKey, textKey } from '../matching/keys.ts';
import type { Related } from '../matching/match-options.ts';
import { type Matcher, Miss } from '../matching/matcher.ts';
import { Outcome } from '../matching/outcome.ts';
import { sameNames } from '../matching/schema.ts';
import { HeldRows } from './held-rows.ts';
import type { KeyReader } from './own-key-reader.ts';
import { UniqueClaims } from './unique-claims.ts';
import { type Waiter, WaitingList } from './waiting-list.ts';

/** A key that a row names, and that is not stored. */
export interface Gap {
  readonly key: Key;
  readonly miss: Miss;
}

/** What a step is to do about a gap: fill it in after the row is saved, or else take the key for missing. */
export interface Verdict {
  readonly miss: Miss;
  readonly late: boolean;
}

/** A `relate` or `relateMany` step for the rows' own table, as the joint order sees it. */
export interface OwnRelation {
  readonly kind: 'parent' | 'links';
  readonly related: Related;
  /** The fields that it fills. */
  readonly as: readonly string[];
  readonly creates: boolean;
  readonly matcher: Matcher;
  readonly ownKey: KeyReader;
  /** By the key's text, for the rows that are passing through. */
  verdicts: Map<string, Verdict>;
  /** A joint order stands before the step. */
  isJoined: boolean;
  /** While this is set, the step fills in gaps only in `fillLate`. */
  defers: boolean;
  isActive(): boolean;
  gapsIn(batch: Batch): Promise<Gap[][]>;
  /** Whether the saved row with this key has a gap to be filled in. */
  isUnfinished(own: Key): boolean;
  /** Whether a row with this key has reached the step, and is neither saved nor dropped. */
  isUnderWay(own: Key): boolean;
  fillLate(isComing: (key: string) => boolean): Promise<void>;
}

interface Need extends Gap {
  readonly relation: OwnRelation;
  /** The own key of the row that would meet it. */
  readonly name: string;
}

/** What keeps a row from being saved. */
interface Standing {
  readonly own: string | undefined;
  readonly needs: readonly Need[];
  /** An earlier row with its key has a gap to be filled in. */
  readonly isEarly: boolean;
}

/** A link to a row that was dropped is left out with a notice, which `fillLate` does. */
const leavesOutDropped = ({ kind, creates }: OwnRelation): boolean => kind === 'links' && !creates;

const isReady = ({ needs, isEarly }: Standing): boolean => needs.length === 0 && !isEarly;

/**
 * Holds rows back for all of a run's relations to its own table at once, before the first of them.
 *
 * A row goes on when every row that it names is stored. The order in which such rows go does not change the result.
 * When none is left at the end of the source, a group of rows goes with gaps. All verdicts for the group are fixed
 * before its first row is saved, so it does not matter how it is cut into batches.
 */
export class JointOrder {
  readonly #relations: readonly OwnRelation[];
  readonly #batchSize: number;
  readonly #claims: UniqueClaims;
  readonly #held = new HeldRows();
  #waiting = new WaitingList();
  /** The rows that sleep until a held row is saved as their parent. */
  readonly #children = new WeakSet<Waiter>();
  /** What the other sleeping rows wait for. */
  readonly #otherNames = new Set<string>();
  /** For relations that match other columns than the first one: the own keys of held rows, by those columns. */
  readonly #aliases = new Map<string, string>();
  /** The keys of the rows that were passed on, and are not known to be stored. */
  readonly #unsaved = new Set<string>();
  readonly #underWay = new Map<number, { relation: OwnRelation; key: Key }[]>();
  /** The held rows are being put on a new waiting list. */
  #isLiningUp = false;

  constructor(relations: readonly OwnRelation[], session: Session, context: StepContext) {
    this.#relations = relations;
    for (const relation of relations) relation.isJoined = true;
    this.#batchSize = context.batchSize;
    this.#claims = new UniqueClaims(
      session,
      relations[0].related,
      relations.flatMap(({ as }) => as),
    );
  }

  get holding(): boolean {
    return this.#waiting.size > 0 || this.#isLiningUp;
  }

  /** A key's text, which also names its columns unless they are those of the first relation. */
  #label({ related: { match } }: OwnRelation, key: string): string {
    return sameNames(match, this.#relations[0].related.match) ? key : textKey([...match, key]);
  }

  #looseLabel(relation: OwnRelation, key: Key): string {
    return looseKey(this.#label(relation, textKey(key)));
  }

  #name(relation: OwnRelation, key: string): string {
    const label = this.#label(relation, key);
    return this.#aliases.get(looseKey(label)) ?? label;
  }

  #labelsOf(row: Row): string[] {
    const labels = this.#relations.flatMap((relation) => {
      const key = relation.ownKey(row);
      return key ? this.#label(relation, textKey(key)) : [];
    });
    return [...new Set(labels)];
  }

  #isComing(name: string): boolean {
    return this.#waiting.firstWith(name) !== undefined;
  }

  async #standingsOf(batch: Batch): Promise<Standing[]> {
    const needs = batch.rows.map((): Need[] => []);
    for (const relation of this.#relations) {
      for (const [at, gaps] of (await relation.gapsIn(batch)).entries()) {
        for (const gap of gaps) needs[at].push({ ...gap, relation, name: this.#name(relation, textKey(gap.key)) });
      }
    }
    return batch.rows.map((row, at) => ({
      own: this.#labelsOf(row)[0],
      needs: needs[at],
      isEarly: this.#relations.some((relation) => {
        const own = relation.ownKey(row);
        return own !== undefined && relation.isUnfinished(own);
      }),
    }));
  }

  /** Gives the rows that can go on, among these and among those that were held before. */
  async admit(batch: Batch): Promise<Batch> {
    const passed = await this.#retry(this.#waiting.takeReady(this.#batchSize));
    const standings = await this.#standingsOf(batch);
    // The rows that were just released are not stored yet, so the values that they take must be read from them.
    const rows = this.holding || !standings.every(isReady) ? [...passed.rows, ...batch.rows] : [];
    const claims = (await this.#claims.of(rows, (own) => this.#waiting.claimsOf(own))).slice(passed.rows.length);
    const first = passed.rows.length;
    for (const [at, standing] of standings.entries()) {
      const [row, origin] = [batch.rows[at], batch.origins[at]];
      const isNext = !this.#waiting.firstWith(standing.own) && !this.#waiting.isClaimed(claims[at]);
      if (isNext && isReady(standing)) {
        passed.pass(row, origin);
        continue;
      }
      const [own, ...others] = this.#labelsOf(row);
      for (const label of others) this.#aliases.set(detach(looseKey(label)), detach(own));
      const wanted = isNext ? standing.needs[0]?.name : undefined;
      this.#waiting.add(this.#held.add(row, origin), own, wanted, claims[at]);
    }
    this.#notePassed({ rows: passed.rows.slice(first), origins: passed.origins.slice(first) });
    await this.#held.spill();
    return passed;
  }

  #notePassed({ rows, origins }: Batch): void {
    for (const [at, row] of rows.entries()) {
      for (const relation of this.#relations) {
        const key = relation.ownKey(row);
        if (!key) continue;
        this.#waiting.wake(this.#label(relation, textKey(key)));
        if (!leavesOutDropped(relation)) continue;
        this.#unsaved.add(detach(this.#looseLabel(relation, key)));
        addTo(this.#underWay, origins[at].record, { relation, key });
      }
    }
  }

  #read(waiters: readonly Waiter[]): Promise<Batch> {
    return this.#held.read(waiters.map(({ position }) => position));
  }

  /** Releases the rows that are ready, and puts the others to sleep. */
  async #retry(waiters: readonly Waiter[]): Promise<Outcome> {
    if (waiters.length === 0) return new Outcome();
    const standings = await this.#standingsOf(await this.#read(waiters));
    for (const [at, waiter] of waiters.entries()) {
      if (isReady(standings[at])) continue;
      const { needs, own } = standings[at];
      const parent = needs.find(
        ({ relation, name }) => relation.kind === 'parent' && name !== own && this.#isComing(name),
      );
      if (parent) this.#children.add(waiter);
      else this.#children.delete(waiter);
      waiter.wanted = detach((parent ?? needs[0])?.name ?? '');
      this.#sleep(waiter);
    }
    return this.#release(waiters.filter((_, at) => isReady(standings[at])));
  }

  #sleep(waiter: Waiter): void {
    if (!this.#children.has(waiter)) this.#otherNames.add(waiter.wanted ?? '');
    this.#waiting.sleep(waiter);
  }

  #takeUnlessChild(): Waiter[] {
    const names = [...this.#otherNames];
    this.#otherNames.clear();
    return this.#waiting.takeAsleep((waiter) => !this.#children.has(waiter), names);
  }

  async #release(waiters: readonly Waiter[]): Promise<Outcome> {
    const { rows, origins } = await this.#read(waiters);
    const passed = new Outcome();
    for (const [at, waiter] of waiters.entries()) {
      passed.pass(rows[at], origins[at]);
      this.#waiting.remove(waiter);
      this.#held.discard(waiter.position);
    }
    this.#notePassed(passed);
    return passed;
  }

  *#inBatches<T>(all: readonly T[]): Generator<T[]> {
    for (let start = 0; start < all.length; start += this.#batchSize) yield all.slice(start, start + this.#batchSize);
  }

  /** Gives the held rows. Each batch must be saved before the next is asked for. */
  async *flush(): AsyncGenerator<Batch> {
    if (!this.holding) return;
    // An empty batch settles the rows that the saver held back until now.
    yield new Outcome();
    for (let before = 0; this.holding && this.#waiting.size !== before; ) {
      before = this.#waiting.size;
      yield* this.#lineUpAgain();
      yield* this.#releaseReady(this.#waiting.takeAsleep(() => true));
    }
    for (const relation of this.#relations) relation.defers = true;
    // Gaps are filled in only when that may save a row some loss, since each time all of them are looked at.
    for (let filledAt = 0; this.holding; ) {
      const { size } = this.#waiting;
      const hasLosses = yield* this.#releaseWithGaps(filledAt === size);
      if (hasLosses) {
        await this.#fillLate();
        filledAt = size;
      }
      // A row that was created for another wakes nobody.
      yield* this.#releaseReady(this.#takeUnlessChild());
    }
    await this.#fillLate();
    for (const relation of this.#relations) relation.defers = false;
  }

  /** A row's claims depend on what was stored when it came, which depends on the batch size. This renews them. */
  async *#lineUpAgain(): AsyncGenerator<Batch> {
    const waiters = this.#waiting.all();
    this.#waiting = new WaitingList();
    this.#isLiningUp = true;
    for (const some of this.#inBatches(waiters)) {
      const batch = await this.#read(some);
      for (const { position } of some) this.#held.discard(position);
      yield await this.admit(batch);
    }
    this.#isLiningUp = false;
  }

  async #fillLate(): Promise<void> {
    for (const relation of this.#relations) await relation.fillLate((key) => this.#isComing(this.#name(relation, key)));
  }

  /** Tries these rows, and then all that become ready. */
  async *#releaseReady(first: readonly Waiter[]): AsyncGenerator<Batch> {
    let waiters = first;
    do {
      for (const some of this.#inBatches(waiters)) yield await this.#retry(some);
      waiters = this.#waiting.takeReady();
    } while (waiters.length > 0);
  }

  /**
   * For when no row is ready. Releases the rows that lose least by not waiting any longer. If they would lose anything
   * and it may not `acceptLoss`, it releases none and returns true.
   */
  async *#releaseWithGaps(acceptLoss: boolean): AsyncGenerator<Batch, boolean> {
    let waiters = this.#takeUnlessChild();
    let fillsParents = true;
    if (waiters.length === 0) {
      const leaders = this.#waiting.cycleLeaders();
      if (leaders.size === 0 && this.#waiting.letParentsOvertake()) return false;
      // Without a cycle, the rows wait for keys that only look like those of held rows.
      fillsParents = leaders.size > 0;
      waiters = this.#waiting.takeAsleep((waiter) => !fillsParents || leaders.has(waiter));
    }
    const { losses, verdicts } = await this.#judge(waiters, fillsParents);
    const least = losses.reduce((a, b) => Math.min(a, b));
    const isPutOff = least > 0 && !acceptLoss;
    const goes = (_: Waiter, at: number): boolean => !isPutOff && losses[at] === least;
    for (const [at, waiter] of waiters.entries()) if (!goes(waiter, at)) this.#sleep(waiter);
    for (const [at, relation] of this.#relations.entries()) relation.verdicts = verdicts[at];
    for (const some of this.#inBatches(waiters.filter(goes))) yield await this.#release(some);
    for (const relation of this.#relations) relation.verdicts.clear();
    return isPutOff;
  }

  /**
   * Gives each relation's verdicts, and what each row loses by going now. That is 1 if a key counts as missing, which
   * another row may yet create. It is 2 if the saver would compare a stored row with the new one while either has a gap.
   */
  async #judge(
    waiters: readonly Waiter[],
    fillsParents: boolean,
  ): Promise<{ losses: number[]; verdicts: Map<string, Verdict>[] }> {
    const [{ matcher, ownKey, related }] = this.#relations;
    const losses: number[] = [];
    const verdicts = this.#relations.map(() => new Map<string, Verdict>());
    for (const some of this.#inBatches(waiters)) {
      const batch = await this.#read(some);
      const stored = await matcher.match({
        keys: batch.rows.map((row) => ownKey(row) ?? related.match.map(() => null)),
      });
      for (const [at, { needs, isEarly }] of (await this.#standingsOf(batch)).entries()) {
        const isUpdate = !(stored[at] instanceof Miss);
        let loss = isEarly || (isUpdate && needs.some(({ name }) => this.#isComing(name))) ? 2 : 0;
        for (const { relation, key, miss, name } of needs) {
          const late =
            relation.isUnderWay(key) ||
            (this.#isComing(name) && (fillsParents || relation.kind === 'links')) ||
            (leavesOutDropped(relation) && this.#unsaved.has(this.#looseLabel(relation, key)));
          verdicts[this.#relations.indexOf(relation)].set(detach(textKey(key)), { miss, late });
          if (!late && !relation.creates) loss ||= 1;
        }
        losses.push(loss);
      }
    }
    return { losses, verdicts };
  }

  async settle({ saved, dropped }: Settled): Promise<void> {
    const keysOf = (records: ReadonlySet<number>) => [...records].flatMap((record) => this.#underWay.get(record) ?? []);
    const stored = keysOf(saved);
    // A saver may skip any number of rows because they are stored.
    for (const relation of this.#relations) {
      const doubtful = keysOf(dropped).filter((one) => one.relation === relation);
      const matches = await relation.matcher.match({ keys: doubtful.map(({ key }) => key) });
      for (const [at, one] of doubtful.entries()) if (!(matches[at] instanceof Miss)) stored.push(one);
    }
    for (const { relation, key } of stored) this.#unsaved.delete(this.#looseLabel(relation, key));
    for (const record of [...saved, ...dropped]) this.#underWay.delete(record);
    if (!this.holding) this.#aliases.clear();
  }

  forget(): void {
    this.#waiting = new WaitingList();
    for (const state of [this.#otherNames, this.#aliases, this.#unsaved, this.#underWay]) state.clear();
  }

  close(): Promise<void> {
    return this.#held.close();
  }
}
