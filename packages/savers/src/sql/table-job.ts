import type { Origin, Row, SaveContext } from '@rowpipe/core';
import type { Cell } from '@rowpipe/databases/coercion';
import type { StatedFormats } from '@rowpipe/databases/formats';
import type { SqlSession, SqlTable } from '@rowpipe/databases/sql';
import type { TableRules } from '../table/index.ts';
import type { SqlSaverOptions } from './sql-saver-options.ts';

/** What all parts of one saver share in one run. */
export interface TableJob {
  readonly session: SqlSession;
  readonly table: SqlTable;
  readonly context: SaveContext;
  readonly options: SqlSaverOptions;
  readonly rules: TableRules;
  readonly formats: StatedFormats;
}

/** A row whose values fit their columns. */
export interface CoercedRow {
  /** In the order of `Fields.columns`. Columns found later are missing at the end, and so absent. */
  readonly cells: Cell[];
  readonly row: Row;
  readonly origin: Origin;
  /** Under `updateIfNewer`: the time to compare. */
  readonly time?: Cell;
}

export const commitsAsItGoes = ({ context }: Pick<TableJob, 'context'>): boolean =>
  (context.transaction ?? 'run') !== 'run';
