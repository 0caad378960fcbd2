import { checkArgument, checkOptions, invalidOption, is, type Saver } from '@rowpipe/core';
import { type Database, isDependent, SourceSpelling } from '@rowpipe/stores/databases';
import { parseDateFormat } from '@rowpipe/stores/dates';
import { sqlStoreOf } from '@rowpipe/stores/sql';
import { tableRules } from '../table/index.ts';
import { openNewTable } from './new-table-sink.ts';
import { loadReading } from './reading.ts';
import { SQL_SAVER_OPTIONS, type SqlSaverOptions } from './sql-saver-options.ts';
import { TableSink } from './table-sink.ts';

/**
 * Saves rows to a table of SQLite, PostgreSQL or MySQL, through the engine's bulk path. Fields find their
 * columns despite case, spaces and punctuation; a value that does not fit its column rejects its row.
 *
 * @example
 * await from(csvReader('products.csv')).to(sqlSaver(db, 'products', { key: 'ean', onDuplicate: 'update' }));
 */
export function sqlSaver(database: Database, table: string, options: SqlSaverOptions = {}): Saver<object> {
  const store = sqlStoreOf(database, 'sqlSaver');
  checkArgument('sqlSaver', 'the table', table, is.name);
  checkOptions('sqlSaver', options, SQL_SAVER_OPTIONS);
  if (options.dateFormat !== undefined && !parseDateFormat(options.dateFormat, 'sqlSaver').hasDate) {
    throw invalidOption('sqlSaver', 'dateFormat must have a year, a month and a day');
  }
  const rules = tableRules('sqlSaver', options);
  return {
    dryRun: rules.mode === 'validate' ? 'always' : 'supported',
    async open(context) {
      const reading = await loadReading(options, context);
      await SourceSpelling.state(context, options);
      const session = await store.session(context);
      const job = { session, context, options, rules, reading };
      const linked = [...(context.shape.attachments?.values() ?? [])].some(isDependent);
      const needsStored = rules.updateOnly || rules.mode === 'prune' || (rules.keyed && rules.key.length === 0);
      const creates = options.createTable !== false && !linked && !needsStored;
      if (creates && !(await session.describe(table))) return openNewTable(job, table);
      return TableSink.open({ ...job, table: await session.table(table) });
    },
  };
}
