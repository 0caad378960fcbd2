import type { Names, NamesIn, WithFields } from '@rowpipe/core';
import { checkArgument, checkOptions, is, type Saver } from '@rowpipe/core';
import { type Database, isAssociation, isPlainView, requireScope } from '@rowpipe/databases/contracts';
import { RunFormats } from '@rowpipe/databases/formats';
import { sqlStoreOf } from '@rowpipe/databases/sql';
import { checkDateFormat, saverView, tableRules } from '../table/index.ts';
import { openAddingColumns } from './create/added-columns.ts';
import { openNewTable } from './create/new-table.ts';
import { SQL_SAVER_OPTIONS, type SqlSaverOptions } from './sql-saver-options.ts';
import { TableSink } from './table-sink.ts';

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
    async open(context) {
      const formats = await RunFormats.state(context, options);
      const session = await store.session(context);
      const job = { session, context, options, rules, formats };
      const linked = [...(context.shape.attachments?.values() ?? [])].some(isAssociation);
      const needsStored = rules.updateOnly || rules.mode === 'prune' || (rules.keyed && rules.key.length === 0);
      const creates =
        options.createTable !== false && !linked && !needsStored && isPlainView(saverView('sqlSaver', rules));
      if (creates && !(await session.describe(table))) return openNewTable(job, table);
      const found = await session.table(table);
      requireScope('sqlSaver', found);
      return options.unknownColumns === 'add'
        ? openAddingColumns(job, found)
        : TableSink.open({ ...job, table: found });
    },
  };
}
