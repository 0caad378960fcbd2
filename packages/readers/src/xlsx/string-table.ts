const PAGE_SIZE = 1024;
/** Keeps a page far below the longest string that JavaScript allows. */
const LONG = 4096;

interface Page {
  readonly text: string;
  /** Where each string starts in the text, and where the last one ends. */
  readonly offsets: Uint32Array;
}

/** A list of very many strings. Joined into pages, they take a fraction of the memory of an array of them. */
export class StringTable {
  readonly #pages: Page[] = [];
  readonly #long = new Map<number, string>();
  #open: string[] = [];

  add(text: string): void {
    if (text.length > LONG) this.#long.set(this.#pages.length * PAGE_SIZE + this.#open.length, text);
    if (this.#open.push(text.length > LONG ? '' : text) < PAGE_SIZE) return;
    const offsets = new Uint32Array(PAGE_SIZE + 1);
    for (let index = 0; index < PAGE_SIZE; index++) offsets[index + 1] = offsets[index] + this.#open[index].length;
    this.#pages.push({ text: this.#open.join(''), offsets });
    this.#open = [];
  }

  at(index: number): string | undefined {
    if (!Number.isInteger(index) || index < 0) return undefined;
    const number = Math.floor(index / PAGE_SIZE);
    if (number > this.#pages.length) return undefined;
    const at = index % PAGE_SIZE;
    const page = number < this.#pages.length ? this.#pages[number] : undefined;
    const text = page ? page.text.slice(page.offsets[at], page.offsets[at + 1]) : this.#open[at];
    return text === '' ? (this.#long.get(index) ?? text) : text;
  }
}
