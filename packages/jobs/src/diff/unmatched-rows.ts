import { type Row, Spool } from '@rowpipe/core';

/** Equal rows that one side has more of than the other. */
export interface Surplus {
  /** Their canonical form. */
  readonly text: string;
  readonly row: Row;
  /** Positive for A, and negative for B. */
  count: number;
}

const PARTITIONS = 64;
/** Rows that share one key cannot be parted, however often it is tried. */
const DEEPEST = 4;
/** The characters that may wait in memory, with an allowance for each row's objects. */
const MOST_WEIGHT = 12_000_000;
const ROW_WEIGHT = 200;

/** FNV-1a, with a final mix so that each depth parts the keys anew. */
function partitionOf(key: string, depth: number): number {
  let hash = 0x811c9dc5 + depth;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return (Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 16) % PARTITIONS;
}

/**
 * The rows that have not met their equal yet. Where both sides come in much the same order, few rows wait. Otherwise
 * they go to temporary files by the hash of their key, and each file is matched by itself at the end.
 */
export class UnmatchedRows {
  readonly #keyOf: (surplus: Surplus) => string;
  readonly #mostWeight: number;
  readonly #depth: number;
  readonly #waiting = new Map<string, Surplus>();
  #partitions: Spool<Surplus[]>[] = [];
  #weight = 0;

  constructor(keyOf: (surplus: Surplus) => string, mostWeight = MOST_WEIGHT, depth = 0) {
    this.#keyOf = keyOf;
    this.#mostWeight = mostWeight;
    this.#depth = depth;
  }

  add(text: string, row: Row, count: number): void {
    const known = this.#waiting.get(text);
    if (!known) {
      this.#waiting.set(text, { text, row, count });
      this.#weight += text.length + ROW_WEIGHT;
    } else if (known.count + count === 0) {
      this.#waiting.delete(text);
      // A row from a reader can keep the text of its whole batch alive, so there the weight counts all that has passed.
      if (this.#depth > 0) this.#weight -= text.length + ROW_WEIGHT;
    } else if (known.count > 0 === known.count + count > 0) {
      known.count += count;
    } else {
      this.#waiting.set(text, { text, row, count: known.count + count });
    }
  }

  /** Call it between batches. */
  async makeRoom(): Promise<void> {
    if (this.#weight > this.#mostWeight && this.#depth < DEEPEST) await this.#spill();
  }

  async #spill(): Promise<void> {
    if (this.#partitions.length === 0) this.#partitions = Array.from({ length: PARTITIONS }, () => new Spool());
    const pages = this.#partitions.map((): Surplus[] => []);
    for (const surplus of this.#waiting.values()) pages[partitionOf(this.#keyOf(surplus), this.#depth)].push(surplus);
    this.#waiting.clear();
    this.#weight = 0;
    for (const [at, page] of pages.entries()) if (page.length > 0) await this.#partitions[at].add(page);
  }

  /** The rows that are left at the end, a part at a time. The rows of one key are one list. */
  async *byKey(): AsyncGenerator<Iterable<Surplus[]>> {
    if (this.#partitions.length === 0) {
      const groups = new Map<string, Surplus[]>();
      for (const surplus of this.#waiting.values()) {
        const key = this.#keyOf(surplus);
        if (!groups.get(key)?.push(surplus)) groups.set(key, [surplus]);
      }
      yield groups.values();
      return;
    }
    await this.#spill();
    for (const partition of this.#partitions) {
      const part = new UnmatchedRows(this.#keyOf, this.#mostWeight, this.#depth + 1);
      try {
        for await (const page of partition.items()) {
          for (const { text, row, count } of page) part.add(text, row, count);
          await part.makeRoom();
        }
        yield* part.byKey();
      } finally {
        await part.close();
      }
    }
  }

  async close(): Promise<void> {
    for (const partition of this.#partitions.splice(0)) await partition.close();
  }
}
