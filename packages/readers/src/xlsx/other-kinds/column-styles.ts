/** The styles that a sheet gives to runs of columns. A run may be thousands of columns long. */
export class ColumnStyles {
  /** The column after the last run. */
  end = 0;
  readonly #styles: (string | undefined)[] = [];
  readonly #maxColumns: number;

  constructor(maxColumns: number) {
    this.#maxColumns = maxColumns;
  }

  add(style: string | undefined, count: number, start = this.end): void {
    this.end = start + count;
    for (let at = start; at < Math.min(this.end, this.#maxColumns); at++) this.#styles[at] = style;
  }

  at(column: number): string | undefined {
    return this.#styles[column];
  }
}
