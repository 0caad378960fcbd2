/** How rows are written. */
export interface Style {
  readonly delimiter: string;
  /** Empty if there is none. */
  readonly quote: string;
  readonly escape: string;
  readonly lineEnd: string;
  readonly nullToken: string;
  readonly quoteAll: boolean;
  /** ASCII characters that get a cell quoted, beyond those that must. */
  readonly alsoQuoted: string;
  /** The text of a cell that is not null. */
  textOf(cell: unknown): string;
}

/** Gives the lines of rows, as text or as UTF-8. */
export type Encoder = (rows: readonly (readonly unknown[])[]) => string | Buffer;
