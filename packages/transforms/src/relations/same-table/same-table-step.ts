import type { Batch, Origin, Review, Row, Settled, Shape, Step, StepContext } from '@rowpipe/core';
import type { Session } from '@rowpipe/databases/contracts';
import { addTo, isEmpty, type Key, rowOf, textKey } from '../matching/keys.ts';
import { Miss } from '../matching/matcher.ts';
import { Outcome } from '../matching/outcome.ts';
import type { Reference, Resolved } from '../references/reference.ts';
import { HeldRows } from './held-rows.ts';
import type { Gap, OwnRelation } from './joint-order.ts';
import { type LateReference, LateReferences } from './late-references.ts';
import { type KeyReader, ownKeyReader } from './own-key-reader.ts';
import { UniqueClaims } from './unique-claims.ts';
import { type Waiter, WaitingList } from './waiting-list.ts';

/** For a row whose parent is not stored: `wait`, `decide` as for any table, or go `ahead` and get the id later. */
type Strategy = 'wait' | 'decide' | 'ahead';

/** A row that has been passed on, and whose fate is not known yet. */
interface Passed {
  readonly key: Key;
  readonly own: string;
  readonly namesParent: boolean;
  readonly late: LateReference | undefined;
}

const isMissing = (parent: Resolved): parent is Miss => parent instanceof Miss && parent.missing;

/** `relate` for rows that refer to their own table: holds a row back until its parent has been saved. */
export class SameTableStep implements Step {
  readonly shape: Shape | undefined;
  readonly sourceField: Step['sourceField'];
  readonly salvage: Step['salvage'];
  readonly relation: OwnRelation;
  readonly #reference: Reference;
  readonly #session: Session;
  readonly #context: StepContext;
  readonly #held = new HeldRows();
  readonly #ownKey: KeyReader;
  readonly #ownId: KeyReader;
  readonly #claims: UniqueClaims;
  readonly #passed = new Map<number, Passed[]>();
  readonly #underWay = new Map<string, number>();
  /** The keys of those rows under way that went without their parent. */
  readonly #wentAhead = new Set<string>();
  #waiting = new WaitingList();
  #late: LateReferences;
  /** Unknown until a saved row has been looked for in the table. */
  #sameTable: boolean | undefined;
  #sawOwnKey = false;

  constructor(reference: Reference, session: Session, context: StepContext) {
    const plain = reference.step(context.shape);
    this.shape = plain.shape;
    this.sourceField = plain.sourceField;
    this.salvage = plain.salvage;
    this.#reference = reference;
    this.#session = session;
    this.#context = context;
    this.#ownKey = ownKeyReader(reference.columns.match);
    this.#ownId = ownKeyReader(reference.columns.id);
    const related = { ...reference.columns, formats: reference.formats };
    this.#claims = new UniqueClaims(session, related, related.as);
    this.#late = new LateReferences(reference, session, context);
    this.#sameTable = reference.options.sameTable;
    this.relation = {
      kind: 'parent',
      related,
      as: related.as,
      creates: Boolean(reference.options.createIfMissing),
      matcher: reference.matcher,
      ownKey: this.#ownKey,
      verdicts: new Map(),
      isJoined: false,
      defers: false,
      isActive: () => this.#sameTable !== false,
      gapsIn: (batch) => this.#gapsIn(batch),
      isUnfinished: (own) => this.#late.has(textKey(own)),
      isUnderWay: (own) => this.#isComing(textKey(own)),
      fillLate: (isComing) => {
        this.#late.recheck();
        return this.#late.write((key) => isComing(key) || this.#isComing(key));
      },
    };
  }

  #strategyFor({ rows }: Batch): Strategy {
    this.#sawOwnKey ||= rows.some(this.#ownKey);
    return (this.#sameTable ?? this.#sawOwnKey) ? 'wait' : 'decide';
  }

  /** No row's own key has an empty part, so such a key is not worth waiting for. */
  #namesWholeKey(row: Row): boolean {
    return this.#reference.keyIn(row)?.some(isEmpty) === false;
  }

  async #gapsIn(batch: Batch): Promise<Gap[][]> {
    const parents = this.#strategyFor(batch) === 'wait' ? await this.#resolve(batch, 'wait') : [];
    return parents.map((miss, at) =>
      isMissing(miss) && this.#namesWholeKey(batch.rows[at])
        ? [{ key: this.#reference.keyIn(batch.rows[at]) as Key, miss }]
        : [],
    );
  }

  #isComing(key: string): boolean {
    return this.#underWay.has(key) || this.#waiting.firstWith(key) !== undefined;
  }

  /** Passes rows on as the joint order has decided. Gives nothing if a step in between has changed what they name. */
  async #follow({ rows, origins }: Batch): Promise<Outcome | undefined> {
    const verdicts = rows.map((row) => {
      const key = this.#reference.keyIn(row);
      return key ? this.relation.verdicts.get(textKey(key)) : undefined;
    });
    const parents: Resolved[] = verdicts.map((verdict) => verdict?.miss);
    const lookUp = async (strategy: Strategy, isChosen: (at: number) => boolean): Promise<void> => {
      const chosen = [...rows.keys()].filter(isChosen);
      const some = { rows: chosen.map((at) => rows[at]), origins: chosen.map((at) => origins[at]) };
      const found = await this.#resolve(some, strategy);
      for (const [index, at] of chosen.entries()) parents[at] = found[index];
    };
    await lookUp('wait', (at) => !verdicts[at]);
    if (rows.some((row, at) => !verdicts[at] && isMissing(parents[at]) && this.#namesWholeKey(row))) return undefined;
    if (this.relation.creates) await lookUp('decide', (at) => verdicts[at]?.late === false);
    const outcome = new Outcome();
    for (const [at, row] of rows.entries())
      this.#release(outcome, row, origins[at], parents[at], verdicts[at]?.late ? 'ahead' : 'decide');
    return outcome;
  }

  async transform(batch: Batch): Promise<Outcome> {
    const follows = this.relation.isJoined && this.#sameTable !== false && !this.holding();
    const followed = follows && (await this.#follow(batch));
    if (followed) return followed;
    const outcome = new Outcome();
    const strategy = this.#strategyFor(batch);
    await this.#retry(this.#waiting.takeReady(this.#context.batchSize), strategy, outcome);
    const parents = await this.#resolve(batch, strategy);
    const mayHold = this.holding() || (strategy === 'wait' && parents.some((parent) => parent instanceof Miss));
    // The rows that were just released are not stored yet, so the values that they take must be read from them.
    const rows = mayHold ? [...outcome.rows, ...batch.rows] : [];
    const claims = (await this.#claims.of(rows, (own) => this.#waiting.claimsOf(own))).slice(outcome.rows.length);
    for (const [index, row] of batch.rows.entries()) {
      const key = this.#ownKey(row);
      const own = key && textKey(key);
      const [origin, parent] = [batch.origins[index], parents[index]];
      const isNext = !this.#waiting.firstWith(own) && !this.#waiting.isClaimed(claims[index]);
      // Where one of two rows with a key gets its parent late, the second is compared with the first once that is settled.
      const isEarly =
        own !== undefined &&
        this.#underWay.has(own) &&
        (this.#wentAhead.has(own) || (parent instanceof Miss && this.#refersToItself(row)));
      if (isNext && !isEarly && this.#release(outcome, row, origin, parent, strategy)) continue;
      const parentKey = this.#reference.keyIn(row);
      const wanted = parentKey ? textKey(parentKey) : undefined;
      this.#waiting.add(this.#held.add(row, origin), own, wanted, claims[index]);
      if (isEarly) this.#waiting.wake(wanted ?? '');
    }
    // Under `transaction: 'chunk'` nothing is settled while rows are held.
    for (const { record } of this.holding() ? batch.origins : []) {
      for (const { own } of this.#passed.get(record) ?? []) this.#waiting.wake(own);
    }
    await this.#held.spill();
    return outcome;
  }

  /** Each round uses the first of `measures` that lets a row go, since the others may be waiting for that row. */
  async *flush(): AsyncGenerator<Outcome> {
    const waiting = this.#waiting;
    const orphan = ({ wanted }: Waiter): boolean => !waiting.firstWith(wanted) && !this.#underWay.has(wanted ?? '');
    const inCycle = (): ((waiter: Waiter) => boolean) => {
      const leaders = waiting.cycleLeaders();
      return (waiter) => leaders.has(waiter) || this.#underWay.has(waiter.wanted ?? '');
    };
    const measures: [() => Waiter[], Strategy][] = [
      [() => waiting.takeReady(Number.POSITIVE_INFINITY, orphan), 'decide'],
      [() => waiting.takeReady(), 'wait'],
      // The database may match keys that look different here.
      [() => waiting.takeAsleep(orphan), 'wait'],
      [() => waiting.takeAsleep(orphan), 'decide'],
      [() => waiting.takeAsleep(inCycle()), 'ahead'],
    ];
    // An empty batch settles the rows that the saver held back until now.
    if (waiting.size > 0) yield new Outcome();
    while (waiting.size > 0) {
      const before = waiting.size;
      for (const [take, strategy] of measures) {
        yield* this.#retryAll(take(), strategy);
        if (waiting.size < before) break;
      }
      if (waiting.size === before && !waiting.letParentsOvertake())
        yield* this.#retryAll(
          waiting.takeAsleep(() => true),
          'decide',
        );
    }
  }

  async *#retryAll(waiters: readonly Waiter[], strategy: Strategy): AsyncGenerator<Outcome> {
    for (let start = 0; start < waiters.length; start += this.#context.batchSize) {
      const outcome = new Outcome();
      const some = waiters.slice(start, start + this.#context.batchSize);
      await this.#retry(some, this.#sameTable === false ? 'decide' : strategy, outcome);
      yield outcome;
    }
  }

  async #retry(waiters: readonly Waiter[], strategy: Strategy, outcome: Outcome): Promise<void> {
    const batch = await this.#held.read(waiters.map(({ position }) => position));
    const parents = await this.#resolve(batch, strategy);
    const released: Waiter[] = [];
    for (const [index, waiter] of waiters.entries()) {
      if (this.#release(outcome, batch.rows[index], batch.origins[index], parents[index], strategy))
        released.push(waiter);
      else this.#waiting.sleep(waiter);
    }
    for (const waiter of released) {
      this.#waiting.remove(waiter);
      this.#held.discard(waiter.position);
      if (waiter.own !== undefined) this.#waiting.wake(waiter.own);
    }
  }

  async #resolve(batch: Batch, strategy: Strategy): Promise<Resolved[]> {
    const reference = this.#reference;
    const parents = await reference.resolve(batch, strategy === 'decide');
    return parents.map((parent, index) => {
      if (!isMissing(parent) || this.#sameTable === false) return parent;
      const row = batch.rows[index];
      // A row that refers to itself and has its own id can use that at once, even in a column that is NOT NULL.
      const ownId = this.#refersToItself(row) && this.#ownId(row);
      const { id } = reference.columns;
      return ownId ? rowOf(id, reference.formats.keyOrNulls(id, ownId)) : parent;
    });
  }

  /** Passes a row on or drops it, unless it has to wait. */
  #release(outcome: Outcome, row: Row, origin: Origin, parent: Resolved, strategy: Strategy): boolean {
    const missing = isMissing(parent);
    const key = this.#ownKey(row);
    const ahead = missing && key && (strategy === 'ahead' || (strategy === 'wait' && this.#refersToItself(row)));
    if (missing && strategy === 'wait' && !ahead) return false;
    if (!this.#reference.put(outcome, row, origin, ahead ? null : parent) || !key || this.#sameTable === false)
      return true;
    const own = textKey(key);
    const late = ahead ? { row, origin, own: key, wanted: textKey(this.#reference.keyIn(row) as Key) } : undefined;
    addTo(this.#passed, origin.record, { key, own, late, namesParent: parent !== undefined });
    if (late) this.#wentAhead.add(own);
    this.#underWay.set(own, (this.#underWay.get(own) ?? 0) + 1);
    return true;
  }

  #refersToItself(row: Row): boolean {
    const own = this.#ownKey(row);
    return own !== undefined && textKey(own) === textKey(this.#reference.keyIn(row) as Key);
  }

  async settle(settled: Settled): Promise<void> {
    let sample: Key | undefined;
    for (const record of [...settled.saved, ...settled.dropped]) {
      const saved = settled.saved.has(record);
      for (const { key, own, late, namesParent } of this.#passed.get(record) ?? []) {
        const left = (this.#underWay.get(own) as number) - 1;
        if (left > 0) this.#underWay.set(own, left);
        else this.#underWay.delete(own);
        if (late) this.#wentAhead.delete(own);
        if (saved) sample ??= key;
        if (saved && namesParent) this.#late.saved(own, late);
        this.#late.decided(own);
        this.#waiting.wake(own);
      }
      this.#passed.delete(record);
    }
    if (sample && this.#sameTable === undefined) {
      const [stored] = await this.#reference.matcher.findOwn([sample]);
      this.#sameTable = stored.length > 0;
    }
    if (!this.relation.defers) await this.#late.write((key) => this.#isComing(key));
    await this.#reference.matcher.settle(settled);
  }

  review(batch: Batch): Promise<Review[]> {
    // A parent that is not stored may come later in the source.
    return this.#reference.review(batch, false);
  }

  holding(): boolean {
    return this.#waiting.size > 0;
  }

  rolledBack(): void {
    this.#waiting = new WaitingList();
    this.#late = new LateReferences(this.#reference, this.#session, this.#context);
    this.#passed.clear();
    this.#underWay.clear();
    this.#wentAhead.clear();
    this.#reference.matcher.forget();
  }

  close(): Promise<void> {
    return this.#held.close();
  }
}
