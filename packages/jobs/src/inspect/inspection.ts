import type { ColumnType, Notice, Row } from '@rowpipe/core';

export interface InspectedColumn {
  readonly name: string;
  /** What the source declares, or else the type that a table made for these rows would give it. */
  readonly type: ColumnType;
  readonly declared: boolean;
  /** The rows in which it is null or absent. */
  readonly nulls: number;
}

/** How a file is written, under the names of the reader's options. */
export interface Dialect {
  readonly delimiter?: string;
  readonly quote?: string | false;
  readonly escape?: string;
  readonly lineEnd?: string;
  readonly path?: string;
}

/** What `inspect` found. */
export interface Inspection {
  /** The file or database, without a password. */
  readonly source: string;
  /** The format's name, or the database's engine. */
  readonly format: string;
  /** Only for text. */
  readonly encoding?: string;
  readonly dialect?: Dialect;
  /** A database's tables, when none was named. Nothing is read then, unless there is only one. */
  readonly tables?: readonly string[];
  /** The table that was read. */
  readonly table?: string;
  /** The well-formed rows that were read. */
  readonly rows: number;
  /** False if reading stopped at `limit`. */
  readonly complete: boolean;
  /** The malformed rows that were met. */
  readonly rejected: number;
  /** What is wrong with the first of those. */
  readonly problems: readonly string[];
  readonly columns: readonly InspectedColumn[];
  /** The first rows. */
  readonly sample: readonly Row[];
  readonly notices: readonly Notice[];
}
