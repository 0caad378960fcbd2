const SURROGATE = /[\ud800-\udfff]/;
const NOT_ASCII = /[^\0-\x7f]/;

/** Measures text in a layout's unit. */
export class Ruler {
  readonly #byteLength: ((text: string) => number) | undefined;
  readonly #sizes = new Map<number, number>();
  /** The size of a space, and of any other ASCII character. */
  readonly space: number;

  /** Counts bytes if it is told how many a text takes, and otherwise Unicode characters. */
  constructor(byteLength?: (text: string) => number) {
    this.#byteLength = byteLength;
    this.space = this.#sizeOf(32);
  }

  #sizeOf(code: number): number {
    if (!this.#byteLength) return 1;
    let size = this.#sizes.get(code);
    if (size === undefined) {
      // The difference leaves out a byte-order mark that the encoder may add.
      size = this.#byteLength(` ${String.fromCodePoint(code)}`) - this.#byteLength(' ');
      this.#sizes.set(code, size);
    }
    return size;
  }

  /** Whether positions in this text are simply its indexes. */
  isPlain(text: string): boolean {
    return this.#byteLength ? this.space === 1 && !NOT_ASCII.test(text) : !SURROGATE.test(text);
  }

  measure(text: string): number {
    if (this.isPlain(text)) return text.length;
    let size = 0;
    for (const character of text) size += this.#sizeOf(character.codePointAt(0) as number);
    return size;
  }

  /** The index of each of the rising positions, and the first of them, if any, that falls inside a character. */
  locate(text: string, positions: readonly number[]): { indexes: number[]; split: number | undefined } {
    const indexes: number[] = [];
    let split: number | undefined;
    let index = 0;
    let reached = 0;
    for (const position of positions) {
      while (reached < position && index < text.length) {
        const code = text.codePointAt(index) as number;
        reached += this.#sizeOf(code);
        index += code > 0xffff ? 2 : 1;
      }
      if (reached > position) split ??= indexes.length;
      indexes.push(index);
    }
    return { indexes, split };
  }
}
