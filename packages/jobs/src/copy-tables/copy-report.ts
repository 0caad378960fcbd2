import type { Counts, Report } from '@rowpipe/core';
import type { LeftOut } from '@rowpipe/databases/catalog';
import type { DiffReport } from '../diff/index.ts';

/** One table of a copy of several. Its counts of written rows are those that the target holds. */
export interface CopiedTable extends Readonly<Counts> {
  /** Its name in the source. */
  readonly name: string;
  /** Its table, file or sheet in the target. */
  readonly target: string;
  /** `create` for a table that this copy makes, `load` for one that exists, and `write` for a file or sheet. */
  readonly action: 'create' | 'load' | 'write';
  /** `undone`: it was rolled back or dropped again. `incomplete`: it holds some of its rows, or lacks some keys. */
  readonly status: 'not started' | 'completed' | 'undone' | 'incomplete';
  readonly durationMs: number;
}

/** The report of `copy`. For several tables its counts are their sums. */
export interface CopyReport extends Report {
  /** In the order of their foreign keys. */
  readonly tables?: readonly CopiedTable[];
  /** What the source has and the target does not get. Each is a notice too. */
  readonly leftOut?: readonly LeftOut[];
  /** In a dry run: the statements that would make the missing tables, in order. */
  readonly ddl?: readonly string[];
  /** What `verify` found. A is the source, and B the target. */
  readonly verification?: DiffReport;
}
