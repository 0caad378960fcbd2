import { detach } from '@rowpipe/core';
import { addTo, looseKey } from '../matching/keys.ts';

/** What is kept in memory of a row that is held back. */
export interface Waiter {
  readonly position: number;
  /** Its own key and its parent's, as text. */
  readonly own: string | undefined;
  wanted: string | undefined;
  /** The unique values that it takes or gives up. */
  readonly claims: readonly string[] | undefined;
  /** The next held row with the same own key; in the first such row, also the last. */
  follower?: Waiter;
  last?: Waiter;
  /** The row that began to wait for the same parent before it. */
  fellow?: Waiter;
}

/**
 * Which held row waits for which. A row is asleep until its parent passes, ready to be tried, or behind an
 * earlier row with its own key or one of its claims. Lists are linked through the rows, since there can be one for every row.
 */
export class WaitingList {
  size = 0;
  readonly #firstByOwn = new Map<string, Waiter>();
  readonly #asleep = new Map<string, Waiter>();
  /** The held rows with each claim, in their order. */
  readonly #claimants = new Map<string, Waiter[]>();
  /** The rows that are behind an earlier one with one of their claims. */
  readonly #outclaimed = new Set<Waiter>();
  #ready: Waiter[] = [];

  /** The earliest held row whose own key may equal this one. */
  firstWith(key: string | undefined): Waiter | undefined {
    return key === undefined || this.size === 0 ? undefined : this.#firstByOwn.get(looseKey(key));
  }

  /** The claims of the last held row with this own key. */
  claimsOf(key: string): readonly string[] | undefined {
    const first = this.firstWith(key);
    return (first?.last ?? first)?.claims;
  }

  isClaimed(claims: readonly string[] | undefined): boolean {
    return claims?.some((claim) => this.#claimants.has(claim)) ?? false;
  }

  #isOutclaimed(waiter: Waiter): boolean {
    return waiter.claims?.some((claim) => this.#claimants.get(claim)?.[0] !== waiter) ?? false;
  }

  add(position: number, own: string | undefined, wanted: string | undefined, claims?: readonly string[]): void {
    // All its fields at once, since adding one later takes a second allocation.
    const waiter: Waiter = {
      position,
      own: own && detach(own),
      wanted: wanted && detach(wanted),
      claims,
      follower: undefined,
      last: undefined,
      fellow: undefined,
    };
    const first = this.firstWith(waiter.own);
    this.size++;
    for (const claim of claims ?? []) addTo(this.#claimants, claim, waiter);
    if (first) {
      (first.last ?? first).follower = waiter;
      first.last = waiter;
      return;
    }
    if (waiter.own !== undefined) this.#firstByOwn.set(looseKey(waiter.own), waiter);
    if (this.#isOutclaimed(waiter)) this.#outclaimed.add(waiter);
    else this.sleep(waiter);
  }

  sleep(waiter: Waiter): void {
    const key = looseKey(waiter.wanted ?? '');
    waiter.fellow = this.#asleep.get(key);
    this.#asleep.set(key, waiter);
  }

  /** Removes a row that was taken, and lets the next with its key have its turn. */
  remove(waiter: Waiter): void {
    const { own, follower, last, claims = [] } = waiter;
    this.size--;
    for (const claim of claims) {
      const claimants = this.#claimants.get(claim) as Waiter[];
      claimants.splice(claimants.indexOf(waiter), 1);
      const [next] = claimants;
      if (!next) this.#claimants.delete(claim);
      else if (!this.#isOutclaimed(next) && this.#outclaimed.delete(next)) this.#ready.push(next);
    }
    if (own === undefined) return;
    if (!follower) return void this.#firstByOwn.delete(looseKey(own));
    follower.last = last;
    this.#firstByOwn.set(looseKey(own), follower);
    if (this.#isOutclaimed(follower)) this.#outclaimed.add(follower);
    else this.#ready.push(follower);
  }

  /**
   * For when no row can go on, because a row waits for a later one with one of its claims: readies such parents. Gives
   * whether there were any.
   */
  letParentsOvertake(): boolean {
    const parents = [...this.#outclaimed].filter(({ own }) => own !== undefined && this.#asleep.has(looseKey(own)));
    for (const parent of parents) {
      this.#outclaimed.delete(parent);
      this.#ready.push(parent);
    }
    return parents.length > 0;
  }

  /** Readies the rows that wait for a key. */
  wake(key: string): void {
    if (this.#asleep.size === 0) return;
    const loose = looseKey(key);
    for (let waiter = this.#asleep.get(loose); waiter; waiter = waiter.fellow) this.#ready.push(waiter);
    this.#asleep.delete(loose);
  }

  /** Takes the rows that are ready, in source order. Each must be removed or put to sleep again. */
  takeReady(most = Number.POSITIVE_INFINITY, chosen: (waiter: Waiter) => boolean = () => true): Waiter[] {
    const taken: Waiter[] = [];
    for (const waiter of this.#ready.splice(Math.max(0, this.#ready.length - most))) {
      (chosen(waiter) ? taken : this.#ready).push(waiter);
    }
    return taken.sort(byPosition);
  }

  /** The same for the sleeping rows that are chosen, among all or among those that wait for one of `keys`. */
  takeAsleep(chosen: (waiter: Waiter) => boolean, keys?: readonly string[]): Waiter[] {
    const loose = new Set(keys?.map(looseKey) ?? this.#asleep.keys());
    const all = this.#sleepers(loose);
    for (const key of loose) this.#asleep.delete(key);
    const taken: Waiter[] = [];
    for (const waiter of all) {
      if (chosen(waiter)) taken.push(waiter);
      else this.sleep(waiter);
    }
    return taken.sort(byPosition);
  }

  /** Every held row, in source order. */
  all(): Waiter[] {
    const all = new Set([...this.#sleepers(), ...this.#ready, ...this.#outclaimed]);
    for (const { follower } of all) if (follower) all.add(follower);
    return [...all].sort(byPosition);
  }

  #sleepers(keys: Iterable<string> = this.#asleep.keys()): Waiter[] {
    const all: Waiter[] = [];
    for (const key of keys) {
      for (let waiter = this.#asleep.get(key); waiter; waiter = waiter.fellow) all.push(waiter);
    }
    return all;
  }

  /** The earliest row of each cycle of rows that wait for each other. */
  cycleLeaders(): Set<Waiter> {
    const leaders = new Set<Waiter>();
    const walks = new Map<Waiter, Waiter>();
    for (const start of this.#sleepers()) {
      let waiter: Waiter | undefined = start;
      for (; waiter && !walks.has(waiter); waiter = this.#awaitedBy(waiter)) walks.set(waiter, start);
      if (!waiter || walks.get(waiter) !== start || leaders.has(waiter)) continue;
      let leader = waiter;
      for (let member = this.#awaitedBy(waiter); member && member !== waiter; member = this.#awaitedBy(member)) {
        if (member.position < leader.position) leader = member;
      }
      leaders.add(leader);
    }
    return leaders;
  }

  /** The row that must pass before one with exactly the wanted key can. */
  #awaitedBy({ wanted }: Waiter): Waiter | undefined {
    const first = this.firstWith(wanted);
    for (let waiter = first; waiter; waiter = waiter.follower) if (waiter.own === wanted) return first;
    return undefined;
  }
}

const byPosition = (a: Waiter, b: Waiter): number => a.position - b.position;
