import { detach } from '@rowpipe/core';

/** A key of this many characters takes the room of one more entry. */
const ENTRY_CHARACTERS = 128;

/**
 * Keeps about `size` recently used entries. It drops the older half at once, because deleting the oldest
 * entry of a `Map` one at a time gets slower with every deletion.
 */
export class BoundedCache<V> {
  readonly #half: number;
  #recent = new Map<string | number, V>();
  #older = new Map<string | number, V>();
  #used = 0;

  constructor(size: number) {
    this.#half = size / 2;
  }

  get(key: string | number): V | undefined {
    const recent = this.#recent.get(key);
    if (recent !== undefined) return recent;
    const older = this.#older.get(key);
    if (older !== undefined) this.set(key, older);
    return older;
  }

  set(key: string | number, value: V): void {
    if (this.#half === 0) return;
    if (this.#used >= this.#half) {
      this.#older = this.#recent;
      this.#recent = new Map();
      this.#used = 0;
    }
    const text = typeof key === 'string';
    this.#recent.set(text ? detach(key) : key, value);
    this.#used += text ? 1 + Math.floor(key.length / ENTRY_CHARACTERS) : 1;
  }

  clear(): void {
    this.#recent.clear();
    this.#older.clear();
    this.#used = 0;
  }
}
