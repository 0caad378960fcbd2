import type { FolderReport, SyncReport } from '@rowpipe/sync';
import { textTable } from './text-table.ts';
import { counted, digits, duration } from './wording.ts';

const COUNTS = ['transferred', 'inserted', 'updated', 'unchanged', 'deleted'] as const;

function folderText({ name, inserted, updated, deleted, unchanged, bytes }: FolderReport, listed: boolean): string[] {
  const counts = `${digits(inserted.length)} new, ${digits(updated.length)} changed, ${digits(deleted.length)} deleted`;
  const paths = Object.entries({ delete: deleted, add: inserted, update: updated }).flatMap(([action, all]) =>
    listed ? all.map((path) => `  would ${action} ${path}`) : [],
  );
  return [`folder ${name}: ${counts}, ${digits(unchanged)} unchanged (${counted(bytes, 'byte')})`, ...paths];
}

/** What a sync did; for a dry run, its plan with every path. */
export function syncText({ tables, folders, dryRun, durationMs }: SyncReport): string[] {
  const rows = tables.map((table) => [table.table, table.action, ...COUNTS.map((count) => digits(table[count]))]);
  return [
    ...(rows.length > 0 ? textTable(['table', 'action', ...COUNTS], rows) : []),
    ...folders.flatMap((folder) => folderText(folder, dryRun)),
    dryRun ? 'Dry run: nothing was changed.' : `Synced in ${duration(durationMs)}.`,
  ];
}
