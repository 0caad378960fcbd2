import { statSync } from 'node:fs';
import type { Row, Saver } from '@rowpipe/core';
import type { NameRules } from '@rowpipe/databases/catalog';
import { localPathOf } from '../copy/index.ts';
import { nameFaults, refuseNames } from './fit-names.ts';
import type { PlannedTable } from './plan-tables.ts';
import type { Pass, TableRuns } from './table-runs.ts';

/** The fields that a table's saver would get: those of the header, or else those of the first batch. */
async function firstFields(runs: TableRuns, table: PlannedTable, pass: Pass): Promise<string[]> {
  let fields: string[] = [];
  const stopWith = (found: string[]): never => {
    fields = found;
    throw new Error('the fields are known');
  };
  const looking: Saver<Row> = {
    dryRun: 'always',
    open: ({ shape: { columns } }) =>
      columns
        ? stopWith(columns.map(({ name }) => name))
        : { save: ({ rows }) => stopWith([...new Set(rows.flatMap((row) => Object.keys(row ?? {})))]) },
  };
  const plain = { modes: {}, transaction: undefined, incremental: undefined, overlap: undefined };
  // A source that cannot be read fails again in its own run, which reports that.
  await runs.copyAside(table, { ...pass, ...plain, guard: () => looking }).catch(() => runs.checkSignal());
  return fields;
}

/** Refuses the names of columns that only their file, sheet or collection can tell. It changes nothing. */
export async function checkFieldNames(
  runs: TableRuns,
  tables: readonly PlannedTable[],
  rules: NameRules,
  pass: Pass & Required<Pick<Pass, 'end'>>,
): Promise<void> {
  const faults: string[] = [];
  for (const table of tables.filter(({ ddl, resumed }) => !ddl && !resumed)) {
    const path = localPathOf(runs.set.place(table.name).location);
    // A named pipe can be read only once.
    if (path !== undefined && statSync(path, { throwIfNoEntry: false })?.isFIFO()) continue;
    const fields = await firstFields(runs, table, pass);
    // The saver makes these tables, and it refuses names that differ only in case on every engine.
    faults.push(...nameFaults(fields, `${table.name}'s column`, { ...rules, foldsCase: true }));
  }
  refuseNames(faults, pass.end.label);
}
