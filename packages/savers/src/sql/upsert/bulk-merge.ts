import { RowError } from '@rowpipe/databases/contracts';
import { isScopeColumn, isUnique, loadable, touchedColumn } from '@rowpipe/databases/sql';
import type { BulkWriter, WriterParts } from '../load/writers.ts';
import { dependsOnOrder, updatable } from './merge-round.ts';
import { type Owner, writeAssociations } from './write-associations.ts';

/**
 * Inserts, updates and skips rows by their key in one statement, and then writes their links and children. Gives nothing
 * where the engine has no such statement, rows can affect each other, or a hook or dry run must see each row.
 */
export function bulkMerge(parts: WriterParts): BulkWriter | undefined {
  const { job, fields, keys, wanted, associations, outcomes } = parts;
  const { session, table, rules, context } = job;
  const { merge } = session.connection;
  const { onDuplicate: whenMatched, updateOnly } = rules;
  const plainTable = !table.hasTriggers && !table.view?.filters && isUnique(table, keys.columns);
  const plainRun = rules.keyed && !rules.softDelete && !rules.afterSave && !context.dryRun;
  const plainFields = parts.relations.lists.size + parts.relations.preserved.length === 0;
  if (!merge || !plainFields || !plainTable || !plainRun || whenMatched === 'updateIfNewer') return undefined;
  return {
    purpose: 'merge',
    oneStatement: associations.size === 0,
    get usable() {
      const hasKey = keys.columns.every((column) => fields.columns.includes(column));
      const changing = [...updatable(parts, fields.columns), touchedColumn(table)];
      const stable = wanted.every((column) => !column.computed && !changing.includes(column));
      return hasKey && stable && !dependsOnOrder(parts) && loadable(session, table, fields.columns, []);
    },
    // A null key matches nothing, and an update must leave the column of an absent value alone.
    blanksOf: ({ column }) => ({ nulls: !keys.columns.includes(column), absences: false }),
    async write(encoded, { rows, origins }) {
      const values = updatable(
        parts,
        encoded.columns.filter((column) => fields.columns.includes(column)),
      );
      // Each row has the scope's values, so as part of the key they keep the rows of other scopes from matching.
      const key = [...new Set([...table.columns.filter((column) => isScopeColumn(table, column)), ...keys.columns])];
      const plan = { table, key, values, touched: touchedColumn(table), whenMatched, insertsNew: !updateOnly };
      const { inserted, updated, skipped, saved } = await merge({ ...plan, returning: wanted }, encoded);
      const owners = saved.map(({ index, outcome, stored }): Owner => ({ row: rows[index], outcome, stored }));
      const refused = await writeAssociations(parts, owners, ({ row }) => keys.ofRows([row])[0]);
      if (refused) throw new RowError(refused[0][1]);
      const changed = owners.length > 0 ? owners.filter(({ outcome }) => outcome === 'updated').length : updated;
      outcomes.inserted += inserted;
      outcomes.updated += changed;
      outcomes.unchanged += encoded.count - inserted - changed - skipped.length;
      for (const at of skipped) outcomes.skipped.push(origins[at]);
    },
  };
}
