import { insertAll, loadable } from '@rowpipe/databases/sql';
import type { CoercedRow } from '../table-job.ts';
import type { BulkWriter, WriterParts } from './writers.ts';

/** Appends rows through the engine's bulk loader. */
export function bulkInsert({ job: { session, table }, fields, coercer, sample, outcomes }: WriterParts): BulkWriter {
  return {
    purpose: 'load',
    oneStatement: true,
    get usable() {
      return table.transactional && loadable(session, table, fields.columns, []);
    },
    // The loader knows no defaults.
    blanksOf: ({ column }) => ({ nulls: true, absences: !column.hasDefault }),
    async write(encoded, { rows, origins }, onSent) {
      await insertAll(session, table, encoded.count, () => session.connection.load(table, encoded, onSent));
      const sampled = rows.slice(0, sample.room('insert')).map((row, at) => coercer.coerce(row, origins[at]));
      outcomes.inserted += encoded.count;
      outcomes.changes.push(...sample.inserts(sampled as CoercedRow[]));
    },
  };
}
