import { RowpipeError } from '@rowpipe/core';

const MOST_BYTES = 2 ** 32 - 1;
/** An entry is where its bytes end, its hash, and the caller's number. */
const [END, HASH, NOTE, WIDTH] = [0, 1, 2, 3];

/**
 * An exact set of texts, each with a number, in about 20 bytes more than the text itself. A `Set` takes several
 * times that, stops at 2^24 items, and keeps alive the chunks that its strings were sliced from.
 */
export class SeenKeys {
  size = 0;
  #bytes = new Uint8Array(1024);
  #entries = new Uint32Array(WIDTH * 64);
  /** Open addressing: an entry's index plus one, or zero. */
  #slots = new Uint32Array(128);
  /** Random, so that no prepared file can make every key collide. */
  readonly #seed = (Math.random() * 2 ** 32) >>> 0;
  #end = 0;
  #hash = 0;

  #startOf(index: number): number {
    return index === 0 ? 0 : this.#entries[(index - 1) * WIDTH + END];
  }

  /** Writes the key after the last entry, and gives the slot that has it or is free for it. */
  #slotOf(key: string): number {
    const start = this.#startOf(this.size);
    if (start + key.length * 3 > this.#bytes.length) this.#growBytes(start + key.length * 3);
    const bytes = this.#bytes;
    let end = start;
    let hash = this.#seed;
    for (let at = 0; at < key.length; at++) {
      const unit = key.charCodeAt(at);
      hash = Math.imul(hash ^ unit, 0x5bd1e995);
      hash ^= hash >>> 15;
      if (unit >= 0x4000) bytes[end++] = 0x80 | (unit >>> 14);
      if (unit >= 0x80) bytes[end++] = 0x80 | (unit >>> 7);
      bytes[end++] = unit & 0x7f;
    }
    this.#end = end;
    this.#hash = hash >>> 0;
    const mask = this.#slots.length - 1;
    let slot = hash & mask;
    while (this.#slots[slot] !== 0 && !this.#holdsKey(this.#slots[slot] - 1, start)) slot = (slot + 1) & mask;
    return slot;
  }

  #holdsKey(index: number, start: number): boolean {
    if (this.#entries[index * WIDTH + HASH] !== this.#hash) return false;
    const stored = this.#bytes.subarray(this.#startOf(index), this.#entries[index * WIDTH + END]);
    return Buffer.compare(stored, this.#bytes.subarray(start, this.#end)) === 0;
  }

  #growBytes(needed: number): void {
    if (needed > MOST_BYTES) {
      throw new RowpipeError('LIMIT_EXCEEDED', 'the different keys add up to more than 4 GB', {
        hint: 'Use a shorter key.',
      });
    }
    const bytes = new Uint8Array(Math.min(MOST_BYTES, Math.ceil(needed * 1.5)));
    bytes.set(this.#bytes);
    this.#bytes = bytes;
  }

  /** The slot that holds `content`, on the way from an entry's first choice. */
  #probe(index: number, content: number): number {
    const mask = this.#slots.length - 1;
    let slot = this.#entries[index * WIDTH + HASH] & mask;
    while (this.#slots[slot] !== content) slot = (slot + 1) & mask;
    return slot;
  }

  #growEntries(): void {
    const entries = new Uint32Array(this.#entries.length * 2);
    entries.set(this.#entries);
    this.#entries = entries;
    this.#slots = new Uint32Array(this.#slots.length * 2);
    for (let index = 0; index < this.size; index++) this.#slots[this.#probe(index, 0)] = index + 1;
  }

  /** The key's number, if it has been seen. */
  get(key: string): number | undefined {
    const index = this.#slots[this.#slotOf(key)] - 1;
    return index < 0 ? undefined : this.#entries[index * WIDTH + NOTE];
  }

  /** Sets the key's number, and tells whether the key is new. */
  set(key: string, note: number): boolean {
    if (this.size * WIDTH === this.#entries.length) this.#growEntries();
    const slot = this.#slotOf(key);
    const isNew = this.#slots[slot] === 0;
    if (isNew) {
      this.#entries[this.size * WIDTH + END] = this.#end;
      this.#entries[this.size * WIDTH + HASH] = this.#hash;
      this.#slots[slot] = ++this.size;
    }
    this.#entries[(this.#slots[slot] - 1) * WIDTH + NOTE] = note;
    return isNew;
  }

  /** Forgets all but the first keys. The newest goes first, so no other key's way leads through its slot. */
  truncate(size: number): void {
    for (; this.size > size; this.size--) this.#slots[this.#probe(this.size - 1, this.size)] = 0;
  }
}
