import type { LeftOut } from '@rowpipe/databases/catalog';
import type { PlannedTable } from './plan-tables.ts';
import type { Pass } from './table-runs.ts';

/** A target of several tables, once the copy is planned and before anything is written. */
export interface TablesTarget {
  readonly tables: readonly PlannedTable[];
  readonly leftOut: readonly LeftOut[];
  /** For a dry run: the statements that would make the missing tables. */
  ddl?(): Promise<string[]>;
  /** Where a table is, for reading it back. */
  passFor(table: PlannedTable): Pass;
  /** Copies every table. After a failure, it undoes what it can before it throws. */
  write(): Promise<void>;
}
