import { type Awaitable, is, type OptionChecks, type Row } from '@rowpipe/core';
import { GENERATED_VALUES, type GeneratedValues } from '@rowpipe/databases/contracts';

/** One of the tables that `tablesSaver` feeds. */
export interface TableFeed<T = Row> extends GeneratedValues {
  readonly table: string;
  /**
   * Gives this table's row, or null for none. `saved` has what the earlier tables hold for the row, ids
   * included. It may throw `rejectRow(…)`, and may be called more than once for a row.
   */
  readonly row: (row: T, saved: Readonly<Record<string, Row>>) => Awaitable<Row | null | undefined>;
  /** The columns that identify a row. Without it, and without `onDuplicate`, every row is inserted. */
  readonly key?: string | readonly string[];
  /** For a key that is stored already: `skip` (default), `update` or `fail`. Later tables see the stored row. */
  readonly onDuplicate?: 'skip' | 'update' | 'fail';
  /** Its name in `saved`; the table's by default. */
  readonly as?: string;
}

export const TABLE_FEED: OptionChecks<TableFeed<never>> = {
  ...GENERATED_VALUES,
  table: is.required(is.name),
  row: is.required(is.function),
  key: is.names,
  onDuplicate: is.oneOf('skip', 'update', 'fail'),
  as: is.name,
};
