import { RowpipeError } from '@rowpipe/core';
import { catalogOf } from '@rowpipe/databases/connect';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { sqlStoreOf } from '@rowpipe/databases/sql';
import { ExistingTables } from './existing-tables.ts';
import { ddlOf, NewTables } from './new-tables.ts';
import { planTables } from './plan-tables.ts';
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
  const missing = tables.filter(({ action }) => action === 'create');
  const created = new NewTables(runs, missing, catalog, pass);
  const existing = new ExistingTables(runs, plan.groups, catalog, pass);
  const { runsSql } = storeOf(database, 'copy').capabilities;
  const keysCanBeUndone = runsSql && sqlStoreOf(database, 'copy').driver.dialect.transactionalDdl;
  const unchecked = <T>(work: () => Promise<T>): Promise<T> => catalog.whileLoading?.(database, work) ?? work();

  /** What must succeed before the existing tables commit. */
  const conclude = async (on: Database): Promise<void> => {
    await created.checkKeys(on);
    if (keysCanBeUndone) await created.buildKeys(on);
    await runs.rejects?.write();
  };

  const loadAll = async (): Promise<void> => {
    await unchecked(() => created.load(plan.stale));
    if (existing.together && existing.tables.length > 0) {
      const loading = database.transaction(async (transaction) => {
        await existing.load(transaction);
        await conclude(transaction);
      });
      await loading.catch((error) => {
        if (!(error instanceof RowpipeError && error.code === 'COMMIT_UNKNOWN')) runs.settle(existing.tables, 'undone');
        throw error;
      });
      runs.settle(existing.tables, 'completed');
    } else {
      await existing.load(database);
      runs.settle(existing.tables, 'completed');
      await unchecked(() => (runsSql ? database.transaction(conclude) : conclude(database)));
    }
    if (!keysCanBeUndone) await created.buildKeys(database);
  };

  return {
    tables,
    leftOut: plan.leftOut,
    ddl: ddlOf(missing),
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
