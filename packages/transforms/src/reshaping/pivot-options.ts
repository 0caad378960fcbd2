export interface PivotOptions {
  /** The field whose values are spread over columns. */
  readonly from: string;
  /** The fields that identify an output row, which keeps only these. By default, all the other fields. */
  readonly key?: string | readonly string[];
  /** The start of the columns' names. By default `from` for numbered columns, and none with `nameFrom`. */
  readonly prefix?: string;
  /** The field that names each value's column, in place of a number. */
  readonly nameFrom?: string;
  /** Rows with the same key are next to each other, so only one key's rows are held in memory, and not all. */
  readonly grouped?: boolean;
}
