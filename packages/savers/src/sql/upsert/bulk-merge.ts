import { isScopeColumn, isUnique, loadable, touchedColumn } from '@rowpipe/databases/sql';
import type { BulkWriter, WriterParts } from '../load/writers.ts';
import { dependsOnOrder, updatable } from './merge-round.ts';

/**
 * Inserts, updates and skips rows by their key in one statement, of which only counts come back. Gives nothing where
 * the engine has no such statement, rows can affect each other, or a row's stored values are needed.
 */
export function bulkMerge(parts: WriterParts): BulkWriter | undefined {
  const { job, fields, keys, wanted, outcomes } = parts;
  const { session, table, rules, context } = job;
  const { merge } = session.connection;
  const { onDuplicate: whenMatched, updateOnly } = rules;
  const plainTable = !table.hasTriggers && !table.view?.filters && isUnique(table, keys.columns);
  const plainRun = rules.keyed && !rules.softDelete && wanted.length === 0 && !context.dryRun;
  const plainFields = parts.relations.lists.size + parts.relations.preserved.length === 0;
  if (!merge || !plainFields || !plainTable || !plainRun || whenMatched === 'updateIfNewer') return undefined;
  return {
    purpose: 'merge',
    get usable() {
      const hasKey = keys.columns.every((column) => fields.columns.includes(column));
      return hasKey && !dependsOnOrder(parts) && loadable(session, table, fields.columns, []);
    },
    // A null key matches nothing, and an update must leave the column of an absent value alone.
    blanksOf: ({ column }) => ({ nulls: !keys.columns.includes(column), absences: false }),
    async write(encoded, { origins }) {
      const values = updatable(
        parts,
        encoded.columns.filter((column) => fields.columns.includes(column)),
      );
      // Each row has the scope's values, so as part of the key they keep the rows of other scopes from matching.
      const key = [...new Set([...table.columns.filter((column) => isScopeColumn(table, column)), ...keys.columns])];
      const plan = { table, key, values, touched: touchedColumn(table), whenMatched, insertsNew: !updateOnly };
      const { inserted, updated, skipped } = await merge(plan, encoded);
      outcomes.inserted += inserted;
      outcomes.updated += updated;
      outcomes.unchanged += encoded.count - inserted - updated - skipped.length;
      for (const at of skipped) outcomes.skipped.push(origins[at]);
    },
  };
}
