import { backoff, retrying } from '@rowpipe/core';
import type { Collection } from 'mongodb';
import { collectionOf, type Link } from '../connection/link.ts';
import { DUPLICATE_KEY, serverCodeOf } from '../connection/mongo-error.ts';

const RENEW_MS = 10_000;
const EXPIRES_MS = 60_000;
const LONGEST_PAUSE_MS = 250;
const NAMESPACE_NOT_FOUND = 26;
const QUERY_PLAN_KILLED = 175;
const DROPPED_MEANWHILE = new Set<unknown>([NAMESPACE_NOT_FOUND, QUERY_PLAN_KILLED]);
/** By the server's clock, since those of two clients need not agree. */
const EXPIRED = { $expr: { $lt: ['$renewed', { $subtract: ['$$NOW', EXPIRES_MS] }] } };

const TAKEN = new Error('another holds the lease');

/** An exclusive claim that ends by itself when its process dies: one document in a collection of its own. */
export class Lease {
  readonly #collection: Collection<{ _id: string; owner: string; renewed: Date }>;
  readonly #owner: string;
  #timer: NodeJS.Timeout | undefined;

  constructor(link: Link, name: string) {
    this.#collection = collectionOf(link, name);
    this.#owner = new link.driver.ObjectId().toHexString();
  }

  get held(): boolean {
    return this.#timer !== undefined;
  }

  /** Takes the lease if it is free or has expired. */
  async take(): Promise<boolean> {
    try {
      if (!(await this.#claim())) return false;
    } catch (error) {
      if (DROPPED_MEANWHILE.has(serverCodeOf(error))) return false;
      throw error;
    }
    this.#timer ??= setInterval(() => this.renew().catch(() => {}), RENEW_MS).unref();
    return true;
  }

  /** Waits until it can take the lease. Gives false if `patienceMs` have passed without that. */
  async wait(signal?: AbortSignal, patienceMs = Number.POSITIVE_INFINITY): Promise<boolean> {
    const deadline = performance.now() + patienceMs;
    const attempt = async (): Promise<boolean> => {
      if (this.held || (await this.take())) return true;
      if (performance.now() > deadline) return false;
      throw TAKEN;
    };
    return retrying(attempt, {
      signal,
      delayAfter: (error, failures) => (error === TAKEN ? Math.min(LONGEST_PAUSE_MS, backoff(failures, 5)) : undefined),
    });
  }

  async #claim(): Promise<boolean> {
    const claim = { $set: { owner: this.#owner }, $currentDate: { renewed: true } } as const;
    try {
      await this.#collection.updateOne({ _id: 'lease', owner: this.#owner }, claim, { upsert: true });
      return true;
    } catch (error) {
      if (serverCodeOf(error) !== DUPLICATE_KEY) throw error;
      const { matchedCount } = await this.#collection.updateOne({ _id: 'lease', ...EXPIRED }, claim);
      return Number(matchedCount) === 1;
    }
  }

  /** False if it expired and was taken over. */
  async renew(): Promise<boolean> {
    const result = await this.#collection.updateOne({ owner: this.#owner }, { $currentDate: { renewed: true } });
    return Number(result.matchedCount) === 1;
  }

  /** Stops renewing, and so lets it expire. */
  abandon(): void {
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  async release(): Promise<void> {
    this.abandon();
    await this.#collection.deleteOne({ owner: this.#owner });
  }

  /** Drops the collection, unless another holds the lease by now, who then drops it in turn. */
  async remove(): Promise<void> {
    try {
      if (await this.take()) await dropCollection(this.#collection);
    } finally {
      this.abandon();
    }
  }
}

/** Servers before 7.0 refuse to drop what is not there. */
export async function dropCollection(collection: Pick<Collection, 'drop'>): Promise<void> {
  await collection.drop().catch((error) => {
    if (serverCodeOf(error) !== NAMESPACE_NOT_FOUND) throw error;
  });
}
