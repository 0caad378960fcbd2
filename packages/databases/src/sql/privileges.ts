import { RowpipeError } from '@rowpipe/core';
import type { SqlColumn, SqlTable } from './table.ts';

/** What a job will do to a table. A list of columns is empty where it does not do that. */
export interface TableAccess {
  readonly select: readonly SqlColumn[];
  readonly insert: readonly SqlColumn[];
  readonly update: readonly SqlColumn[];
  readonly delete: boolean;
  /** Rows are matched by key, for which some engines need a temporary table. */
  readonly stages: boolean;
  /** What it sets aside on the server until the end of the run: the source's keys, or the stored rows. */
  readonly setsAside?: 'keys' | 'rows';
}

export const grantHint = (grants: readonly string[]): string =>
  `Have an administrator run: ${grants.map((grant) => `${grant};`).join(' ')}`;

/** The error for an account that lacks privileges. `grants` are the statements that would give them. */
export function privilegeError(table: Pick<SqlTable, 'name'>, grants: readonly string[], source: string): RowpipeError {
  const message = `the account lacks privileges that this run needs for table ${table.name}`;
  return new RowpipeError('DATABASE_ERROR', message, { source, hint: grantHint(grants) });
}

/** What a single statement does to a table, as the access of a whole job. */
export const accessOf = (part: Partial<TableAccess>): TableAccess => ({
  select: [],
  insert: [],
  update: [],
  delete: false,
  stages: false,
  ...part,
});
