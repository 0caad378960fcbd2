import { checkArgument, invalidOption, type Report, RowpipeError, toRowpipeError } from '@rowpipe/core';
import { isSourceLocation, isTargetLocation, type SourceLocation, type TargetLocation } from '@rowpipe/files/disks';
import { deletes } from '@rowpipe/savers/table';
import { DatabaseEnd, databaseAddressOf } from '../copy/index.ts';
import { Formats } from '../formats/index.ts';
import { checkSourceScope, selectTables, type TableSelection, withTableSet } from '../table-set/index.ts';
import type { CopyReport } from './copy-report.ts';
import { type CopyOne, type SingleOptions, splitOptions } from './copy-tables-options.ts';
import { intoDatabase } from './into-database.ts';
import { intoFiles } from './into-files.ts';
import { TableRuns } from './table-runs.ts';
import type { TablesTarget } from './tables-target.ts';

const STATUSES: Partial<Record<string, Report['status']>> = { CANCELLED: 'cancelled', COMMIT_UNKNOWN: 'unknown' };

async function execute(runs: TableRuns, target: TablesTarget, verify: boolean | undefined): Promise<CopyReport> {
  try {
    await target.write();
    await runs.rejects?.write();
    const verification = verify ? { verification: await runs.verify(target.passFor) } : {};
    return { ...runs.report('completed'), ...verification };
  } catch (thrown) {
    // The rejects explain the failure, or belong to rows that are committed.
    await runs.rejects?.write().catch(() => {});
    const error = toRowpipeError(thrown, 'WRITE_FAILED');
    error.report = runs.report(STATUSES[error.code] ?? 'failed');
    throw error;
  }
}

/** `copy` for several tables. It plans them all, and then gives each to `copyOne`. */
export async function copyTables(
  source: SourceLocation,
  location: TargetLocation,
  { verify, ...selection }: TableSelection & { readonly verify?: boolean },
  options: SingleOptions,
  copyOne: CopyOne,
): Promise<CopyReport> {
  checkArgument('copy', 'the source', source, isSourceLocation);
  checkArgument('copy', 'the target', location, isTargetLocation);
  const { modes, shared } = splitOptions(options);
  if (shared.rejects === '-') throw invalidOption('copy', 'the rejects of several tables need a folder or a file name');
  if (shared.incremental && (shared.resume || deletes(modes.mode))) {
    throw invalidOption('incremental', 'it cannot be combined with resume, or with a mode that deletes');
  }
  const address = databaseAddressOf(location, shared.to);
  const choice = {
    formats: new Formats(shared.formats),
    format: shared.from,
    options: shared.options ?? {},
    signal: shared.signal,
  };

  return withTableSet(source, choice, async (set) => {
    if (address && address.url === set.end?.url)
      throw invalidOption('copy', 'the source and the target are the same database');
    const names = selectTables(set.names, selection, set.label);
    if (names.length === 0) throw new RowpipeError('NOT_FOUND', 'there are no tables to copy', { source: set.label });
    if (shared.scope && !address && !set.end) throw invalidOption('copy', 'scope needs a database at one end');
    if (shared.scope) await checkSourceScope(set, names, shared.scope, address !== undefined);
    const runs = new TableRuns(set, shared, copyOne);
    const end = address && (await DatabaseEnd.open(address, 'target'));
    try {
      const target = end
        ? await intoDatabase(runs, names, { location, end: end.through(end.database), modes })
        : intoFiles(runs, names, location, modes);
      runs.begin(target.tables);
      // Whoever names some tables does not expect the views beside them.
      runs.leaveOut([...(selection.tables === undefined ? set.others : []), ...target.leftOut]);
      if (set.lacksSnapshot)
        runs.notice(
          'NO_SNAPSHOT',
          'the source gives no snapshot, so a write to it meanwhile may show in some tables only',
        );
      if (!shared.dryRun && modes.mode !== 'validate') return await execute(runs, target, verify);
      const ddl = (await target.ddl?.()) ?? [];
      return { ...runs.report('completed'), changes: [], ddl };
    } finally {
      await end?.close();
    }
  });
}
