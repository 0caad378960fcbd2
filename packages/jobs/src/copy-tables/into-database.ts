import { RowpipeError } from '@rowpipe/core';
import { catalogOf } from '@rowpipe/databases/connect';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { sqlStoreOf } from '@rowpipe/databases/sql';
import { deletes } from '@rowpipe/savers/table';
import { checkFieldNames } from './check-field-names.ts';
import { allowsRejects } from './copy-tables-options.ts';
import { ExistingTables } from './existing-tables.ts';
import { NewTables } from './new-tables.ts';
import { hasIncrementalColumn, planTables } from './plan-tables.ts';
import type { Pass, TableRuns } from './table-runs.ts';
import type { TablesTarget } from './tables-target.ts';

/** Plans a copy into a database. `pass` says where that is, and has the user's modes. */
export async function intoDatabase(
  runs: TableRuns,
  names: readonly string[],
  pass: Pass & Required<Pick<Pass, 'end' | 'modes'>>,
): Promise<TablesTarget> {
  const { set, shared } = runs;
  const { database } = pass.end;
  const catalog = await catalogOf(database);
  const plan = await planTables({ set, names, database, catalog, modes: pass.modes, shared });
  const tables = plan.groups.flat();
  const whole = tables
    .filter(({ source }) => !hasIncrementalColumn(source, shared.incremental))
    .map(({ name }) => name);
  if (whole.length > 0) {
    const message = `these tables have no column ${shared.incremental}, so each run reads all their rows: ${whole.join(', ')}`;
    runs.notice('READ_IN_FULL', message, { column: shared.incremental, tables: whole });
  }
  const missing = tables.filter(({ action }) => action === 'create');
  const created = new NewTables(runs, missing, catalog, pass);
  const existing = new ExistingTables(runs, plan.groups, catalog, pass);
  const { runsSql, declaresTables } = storeOf(database, 'copy').capabilities;
  if (declaresTables) await checkFieldNames(runs, missing, catalog.names, pass);
  const keysCanBeUndone = runsSql && sqlStoreOf(database, 'copy').driver.dialect.transactionalDdl;
  const unchecked = <T>(work: () => Promise<T>): Promise<T> => catalog.whileLoading?.(database, work) ?? work();

  /** What must succeed before the existing tables commit. */
  const conclude = async (on: Database): Promise<void> => {
    await created.checkKeys(on);
    if (keysCanBeUndone) await created.buildKeys(on);
    await runs.rejects?.write();
  };

  const loadExisting = async (beforeCommit?: typeof conclude): Promise<void> => {
    const load = async (on: Database): Promise<void> => {
      await existing.load(on);
      await beforeCommit?.(on);
    };
    try {
      await (existing.together ? database.transaction(load) : load(database));
    } catch (error) {
      const unknown = error instanceof RowpipeError && error.code === 'COMMIT_UNKNOWN';
      if (existing.together && !unknown) runs.settle(existing.tables, 'undone');
      throw error;
    }
    runs.settle(existing.tables, 'completed');
  };

  // Where new tables have their foreign keys from the start, deleting in a shared transaction would cascade into them.
  const existingFirst =
    catalog.whileLoading !== undefined && missing.length > 0 && (deletes(pass.modes.mode) || allowsRejects(shared));

  const loadAll = async (): Promise<void> => {
    if (existingFirst) await loadExisting();
    await unchecked(() => created.load(plan.stale));
    if (!existingFirst && existing.together && existing.tables.length > 0) {
      await loadExisting(conclude);
    } else {
      if (!existingFirst) await loadExisting();
      await unchecked(() => (runsSql ? database.transaction(conclude) : conclude(database)));
    }
    if (!keysCanBeUndone) await created.buildKeys(database);
  };

  return {
    tables,
    leftOut: plan.leftOut,
    ddl: () => created.ddl(),
    passFor: ({ action }) => (action === 'create' ? { ...pass, modes: {} } : pass),
    async write() {
      try {
        await loadAll();
      } catch (error) {
        await created.undo();
        throw error;
      }
      await created.finish();
    },
  };
}
