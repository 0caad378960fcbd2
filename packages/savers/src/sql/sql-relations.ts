import { findColumn } from '@rowpipe/databases/sql';
import { type TableRelations, tableRelations } from '../table/index.ts';
import type { TableJob } from './table-job.ts';

/** The relations of the run's steps, with the references to the same table in the names of its columns. */
export function sqlRelations({ table, rules, session, context }: TableJob): TableRelations {
  const relations = tableRelations(table.name, rules, session, context);
  const selfReferences = relations.selfReferences.flatMap((reference) => {
    if (reference.pivot) return reference;
    const columns = reference.columns.flatMap((field) => findColumn(table, field)?.name ?? []);
    return columns.length === reference.columns.length ? { ...reference, columns } : [];
  });
  return { ...relations, selfReferences };
}
