import { listOf, type Row, type Saver } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import type { SqlSaverOptions } from '@rowpipe/savers/sql';
import { modelSaver } from '../../model/index.ts';

/** The saver fills in the defaults, because only it can keep one from replacing a stored value. */
export async function tableSaver(
  database: Database,
  table: string,
  options: SqlSaverOptions,
  defaults: Row = {},
): Promise<Saver> {
  const saver =
    storeOf(database, 'sourceMap').model === 'documents'
      ? (await import('@rowpipe/savers/mongo')).mongoSaver
      : (await import('@rowpipe/savers/sql')).sqlSaver;
  const model = Object.keys(defaults).length > 0 ? { table, defaults } : { table };
  return modelSaver(model, (added) =>
    saver(database, table, { ...options, preserve: [...listOf(options.preserve), ...added] }),
  );
}
