import type { Names, NamesIn, WithFields } from '@rowpipe/core';
import { checkArgument, checkOptions, is, type Saver } from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { sqlStoreOf } from '@rowpipe/databases/sql';
import { checkDateFormat, tableRules } from '../table/index.ts';
import { SQL_SAVER_OPTIONS, type SqlSaverOptions } from './sql-saver-options.ts';

/**
 * Saves rows to a table of SQLite, PostgreSQL or MySQL, through the engine's bulk path. Fields find their
 * columns despite case, spaces and punctuation; a value that does not fit its column rejects its row.
 *
 * @example
 * await from(csvReader('products.csv')).to(sqlSaver(db, 'products', { key: 'ean', onDuplicate: 'update' }));
 */
export function sqlSaver<T extends object = object, const Key extends Names = Names>(
  database: Database,
  table: string,
  options?: SqlSaverOptions & { readonly key?: Key } & WithFields<T, NamesIn<Key>>,
): Saver<T>;
export function sqlSaver(database: Database, table: string, options: SqlSaverOptions = {}): Saver<object> {
  const store = sqlStoreOf(database, 'sqlSaver');
  checkArgument('sqlSaver', 'the table', table, is.name);
  checkOptions('sqlSaver', options, SQL_SAVER_OPTIONS);
  checkDateFormat('sqlSaver', options);
  const rules = tableRules('sqlSaver', options);
  return {
    dryRun: rules.mode === 'validate' ? 'always' : 'supported',
    open: async (context) => (await import('./open-sink.ts')).openSink(store, table, { context, options, rules }),
  };
}
