import { RowpipeError } from '@rowpipe/core';
import { collectionOf, type Link } from '../connection/link.ts';
import { dropCollection, Lease } from './lease.ts';
import { LOCK_PREFIX } from './locks.ts';

const PREFIX = 'rowpipe_temp_';
/** A lease, or one of the temporary collections that are named after it. */
export const OWN_COLLECTION = new RegExp(`^((?:${PREFIX}|${LOCK_PREFIX})[0-9a-f]{24})(?:_\\d+)?$`);

/** A session's temporary collections. MongoDB has no such thing, so a lease tells whether their run still lives. */
export class Scratch {
  readonly #link: Link;
  readonly #name: string;
  readonly #lease: Lease;
  readonly #names: string[] = [];

  constructor(link: Link) {
    this.#link = link;
    this.#name = PREFIX + new link.driver.ObjectId().toHexString();
    this.#lease = new Lease(link, this.#name);
  }

  /** The name for a new one. */
  async add(): Promise<string> {
    const name = `${this.#name}_${this.#names.length}`;
    this.#names.push(name);
    // Another run that is clearing up may have found the lease's collection in the moment before it had an owner.
    await this.#lease.wait();
    return name;
  }

  /** Fails if another run has dropped the collections. A write would not show that, as it just creates them again. */
  async checkIntact(): Promise<void> {
    if (this.#names.length === 0 || (await this.#lease.renew())) return;
    throw new RowpipeError(
      'WRITE_FAILED',
      'the run stood still for so long that its temporary collections were cleared',
      {
        source: this.#link.label,
        hint: 'Nothing was deleted. Run it again.',
      },
    );
  }

  async close(): Promise<void> {
    if (this.#names.length === 0) return;
    this.#lease.abandon();
    await drop(this.#link, this.#names.splice(0));
    await drop(this.#link, [this.#name]);
  }
}

async function drop(link: Link, names: readonly string[]): Promise<void> {
  await Promise.all(names.map((name) => dropCollection(collectionOf(link, name))));
}

/** Drops the temporary collections and locks of runs that were killed. */
export async function clearAbandoned(link: Link): Promise<void> {
  const options = { nameOnly: true, authorizedCollections: true } as const;
  const found = await link.db.listCollections({ name: OWN_COLLECTION }, options).toArray();
  const names = found.map(({ name }) => name);
  for (const owner of new Set(names.map((name) => name.replace(OWN_COLLECTION, '$1')))) {
    const lease = new Lease(link, owner);
    if (!(await lease.take())) continue;
    await drop(
      link,
      names.filter((name) => name.startsWith(`${owner}_`)),
    ).finally(() => lease.remove());
  }
}
