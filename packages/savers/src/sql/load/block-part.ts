import { type Batch, type CsvBlock, spansOf, type Unpack } from '@rowpipe/core';

const QUOTE = 34;

/** The records of a block of CSV, less those that have been taken out to go as rows. */
export class BlockPart {
  readonly block: CsvBlock;
  readonly #unpack: Unpack;
  /** The indexes of the records that are left; nothing while all are. */
  #left: readonly number[] | undefined;

  constructor(block: CsvBlock, unpack: Unpack) {
    this.block = block;
    this.#unpack = unpack;
  }

  get count(): number {
    return this.#left?.length ?? this.block.count;
  }

  get text(): string {
    const { block } = this;
    if (!this.#left) return block.text;
    return spansOf(block, this.#left)
      .map(([start, end]) => block.text.slice(start, end))
      .join('');
  }

  rows(): Batch {
    return this.#unpack(this.#left);
  }

  /** Removes records, by their places in order among those that are left, and gives them as rows. */
  takeOut(places: readonly number[]): Batch {
    if (places.length === 0) return { rows: [], origins: [] };
    const taken: number[] = [];
    const left: number[] = [];
    for (let place = 0, { count } = this; place < count; place++) {
      (place === places[taken.length] ? taken : left).push(this.#left ? this.#left[place] : place);
    }
    this.#left = left;
    return this.#unpack(taken);
  }

  /** For each record that is left, its cells in some columns, whose positions are in order. */
  cells(positions: readonly number[]): (string | null)[][] {
    const { text, ends, delimiter, lineEnd, rules } = this.block;
    const records: (string | null)[][] = new Array(this.count);
    for (let place = 0; place < records.length; place++) {
      const index = this.#left ? this.#left[place] : place;
      const cells: (string | null)[] = new Array(positions.length);
      let at = index === 0 ? 0 : ends[index - 1];
      for (let column = 0, found = 0; found < positions.length; column++) {
        const quoted = text.charCodeAt(at) === QUOTE;
        let end = at;
        if (column === rules.length - 1) end = ends[index] - lineEnd.length;
        else if (!quoted) end = text.indexOf(delimiter, at);
        else while (text.charCodeAt(end) === QUOTE) end = text.indexOf('"', end + 1) + 1;
        if (column === positions[found]) {
          cells[found++] = quoted ? text.slice(at + 1, end - 1).replaceAll('""', '"') : text.slice(at, end) || null;
        }
        at = end + 1;
      }
      records[place] = cells;
    }
    return records;
  }
}
