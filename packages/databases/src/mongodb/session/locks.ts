import { createHash } from 'node:crypto';
import { RowpipeError } from '@rowpipe/core';
import type { Link } from '../connection/link.ts';
import { Lease } from './lease.ts';

export const LOCK_PREFIX = 'rowpipe_lock_';
/** A holder of one lock that waits this long for another takes it for a deadlock. */
const DEADLOCK_MS = 90_000;

/** The named locks of one session or transaction. MongoDB has none of its own, so each is a lease. */
export class Locks {
  readonly #link: Link;
  readonly #leases = new Map<string, Lease>();

  constructor(link: Link) {
    this.#link = link;
  }

  get holding(): boolean {
    return [...this.#leases.values()].some(({ held }) => held);
  }

  async take(name: string, signal: AbortSignal | undefined): Promise<void> {
    const digest = createHash('sha256').update(name).digest('hex').slice(0, 24);
    const lease = this.#leases.get(name) ?? new Lease(this.#link, LOCK_PREFIX + digest);
    this.#leases.set(name, lease);
    if (await lease.wait(signal, this.holding ? DEADLOCK_MS : undefined)) return;
    throw new RowpipeError('DEADLOCK', `another run did not let go of ${name}`, { source: this.#link.label });
  }

  async release(): Promise<void> {
    await Promise.all([...this.#leases.values()].filter(({ held }) => held).map((lease) => lease.release()));
  }

  /** Releases all, and leaves no collection behind. */
  async close(): Promise<void> {
    const leases = [...this.#leases.values()];
    this.#leases.clear();
    await Promise.all(leases.map((lease) => lease.remove()));
  }
}
