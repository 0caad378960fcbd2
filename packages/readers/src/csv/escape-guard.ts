/**
 * csv-parse drops an escape character before anything in a quoted cell, so that `"C:\temp"` would lose its backslash.
 * The guard doubles each run of escapes that no quote follows, and restores the cells that come out.
 */
export class EscapeGuard {
  readonly #escape: string;
  readonly #quote: string;
  readonly #runs: RegExp;
  #held = '';

  constructor(escaper: string, quote: string) {
    this.#escape = escaper;
    this.#quote = quote;
    this.#runs = new RegExp(`\\u${escaper.charCodeAt(0).toString(16).padStart(4, '0')}+`, 'g');
  }

  /** The number of escapes at the end of the text so far, which wait for what follows them. */
  get held(): number {
    return this.#held.length;
  }

  protect(piece: string): string {
    let end = piece.length;
    while (end > 0 && piece[end - 1] === this.#escape) end--;
    const text = end > 0 ? this.#held + piece.slice(0, end) : '';
    this.#held = end > 0 ? piece.slice(end) : this.#held + piece;
    return text.replace(this.#runs, (run, at: number) => (text[at + run.length] === this.#quote ? run : run + run));
  }

  /** What is left for the parser when the text has ended. */
  end(): string {
    return this.#held + this.#held;
  }

  /** In a quoted cell two escapes stand for one; the parser has seen to those before a quote. */
  restore(cell: string, quoted: boolean): string {
    return cell.replace(this.#runs, (run, at: number) => {
      const next = cell[at + run.length];
      return next === this.#quote || (quoted && next === undefined) ? run : run.slice(run.length >> 1);
    });
  }
}
