import { foldName, type Row, type Sink } from '@rowpipe/core';
import { isAssociation } from '@rowpipe/databases/contracts';
import { addColumns, type SqlTable } from '@rowpipe/databases/sql';
import { TableSink } from '../table-sink.ts';
import { checkCase } from './new-table.ts';
import { type Job, openSurveying } from './surveying-sink.ts';

/** Saves to a table that gets a column for each field that has none. */
export function openAddingColumns(job: Job, table: SqlTable): Promise<Sink<Row>> {
  const { session, context, rules } = job;
  const taken = [...table.columns.map(({ name }) => name), ...(rules.timestamp ? [rules.timestamp.field] : [])];
  const folded = new Set(taken.map(foldName));
  return openSurveying(job, {
    hasRows: true,
    widestDecimals: true,
    needs: (field) => !folded.has(foldName(field)) && !isAssociation(context.shape.attachments?.get(field)),
    async make(surveyed, columns) {
      checkCase(columns, context);
      const widened = await addColumns(session, table, columns);
      for (const { name, declared } of widened.columns.slice(table.columns.length)) {
        const about = { code: 'COLUMN_ADDED', facts: { table: table.name, column: name, type: declared } };
        context.notice(`added column ${name} (${declared}) to table ${table.name}`, undefined, about);
      }
      return TableSink.open({ ...surveyed, table: widened });
    },
  });
}
