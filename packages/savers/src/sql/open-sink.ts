import type { Row, Sink } from '@rowpipe/core';
import { isAssociation, isPlainView, requireScope } from '@rowpipe/databases/contracts';
import { RunFormats } from '@rowpipe/databases/formats';
import type { SqlStore } from '@rowpipe/databases/sql';
import { saverView } from '../table/index.ts';
import { openAddingColumns } from './create/added-columns.ts';
import { openNewTable } from './create/new-table.ts';
import type { TableJob } from './table-job.ts';
import { TableSink } from './table-sink.ts';

/** Opens the sink that suits the table: one that creates it, adds columns to it, or takes it as it is. */
export async function openSink(
  store: SqlStore,
  table: string,
  { context, options, rules }: Pick<TableJob, 'context' | 'options' | 'rules'>,
): Promise<Sink<Row>> {
  const formats = await RunFormats.state(context, options);
  const session = await store.session(context);
  const job = { session, context, options, rules, formats };
  const linked = [...(context.shape.attachments?.values() ?? [])].some(isAssociation);
  const needsStored = rules.updateOnly || rules.mode === 'prune' || (rules.keyed && rules.key.length === 0);
  const creates = options.createTable !== false && !linked && !needsStored && isPlainView(saverView('sqlSaver', rules));
  if (creates && !(await session.describe(table))) return openNewTable(job, table);
  const found = await session.table(table);
  requireScope('sqlSaver', found);
  return options.unknownColumns === 'add' ? openAddingColumns(job, found) : TableSink.open({ ...job, table: found });
}
