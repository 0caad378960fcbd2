import { listOf, type Row, type Saver } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type TableSaverOptions, tableSaver } from '@rowpipe/savers/database';
import { modelSaver } from '../../model/index.ts';

/** The saver fills in the defaults, because only it can keep one from replacing a stored value. */
export function saverWithDefaults(
  database: Database,
  table: string,
  options: TableSaverOptions,
  defaults: Row = {},
): Saver {
  const model = Object.keys(defaults).length > 0 ? { table, defaults } : { table };
  return modelSaver(model, (added) =>
    tableSaver(database, table, { ...options, preserve: [...listOf(options.preserve), ...added] }),
  );
}
