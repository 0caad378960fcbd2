import { addedColumns, columnOf, type SqlColumn, type TableAccess } from '@rowpipe/databases/sql';
import { updatesDuplicates } from '../table/index.ts';
import type { WriterParts } from './load/writers.ts';
import { updatable } from './upsert/merge-round.ts';

/** What a saver will do to its table, with the fields that it knows by now. */
function tableAccess(parts: WriterParts): TableAccess {
  const { job, fields, keys, wanted } = parts;
  const { table, rules, context } = job;
  const named = (...names: (string | undefined)[]): SqlColumn[] =>
    names.flatMap((name) => (name === undefined ? [] : columnOf(table, name)));
  const saves = rules.mode !== 'prune';
  const deletes = rules.prunes || rules.mode === 'overwrite';
  const updates = saves && rules.keyed && updatesDuplicates(rules);
  const update = [...(updates ? updatable(parts, fields.columns) : []), ...named(rules.softDelete)];
  const keepsRows = rules.mode === 'overwrite' && rules.keyed && context.rejectsLeft() > 0;
  // A dry run shows the rows that would be deleted.
  const readsAll = keepsRows || (deletes && context.dryRun);
  const compared = named(rules.timestamp?.column, ...Object.keys(rules.deleteWhere ?? {}));
  return {
    select: readsAll
      ? table.columns
      : [
          ...new Set([
            ...keys.columns,
            ...update,
            ...compared,
            ...wanted,
            ...named(
              ...(deletes && table.scope ? table.primaryKey : []),
              ...Object.keys({ ...table.scope?.values, ...rules.matchWhere }),
            ),
          ]),
        ],
    insert: saves && !rules.updateOnly ? [...fields.columns, ...addedColumns(table, fields.columns)] : [],
    update: [...new Set([...update, ...named(update.length > 0 ? rules.touch : undefined)])],
    delete: deletes && !rules.softDelete,
    stages: (saves && rules.keyed) || (deletes && table.scope !== undefined),
    setsAside: keepsRows ? 'rows' : rules.prunes ? 'keys' : undefined,
  };
}

/** Throws, with the `GRANT` statements to run, unless the account may do all that the saver will. */
export async function checkPrivileges(parts: WriterParts): Promise<void> {
  const { session, table } = parts.job;
  await session.checkPrivileges(table, tableAccess(parts));
}
