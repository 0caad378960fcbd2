import { checkOptions, invalidOption, type NoticeDetails, Notices, RowpipeError, toRowpipeError } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { checkedHttpUrl } from '@rowpipe/files/http';
import { type FolderPlan, planFolder } from '../folders/plan-folder.ts';
import { StagedFolder } from '../folders/staged-folder.ts';
import { targetFolders } from '../folders/target-folders.ts';
import type { FetchedTable } from '../merge/fetched-table.ts';
import { mergeTables } from '../merge/merge-tables.ts';
import { RowFile } from '../merge/row-file.ts';
import { checkDatabase } from '../shared-options.ts';
import { fetchTable, pairTables } from './fetch-table.ts';
import { Remote } from './remote.ts';
import { SYNC_OPTIONS, type SyncOptions } from './sync-options.ts';
import type { SyncReport } from './sync-report.ts';

/** What one sync holds until it ends. */
interface Work {
  readonly remote: Remote;
  readonly options: SyncOptions;
  readonly notices: Notices;
  readonly held: { close(): Promise<void> }[];
}

function wantedTables({ database, tables }: SyncOptions): Map<string, string> | undefined {
  if (tables === undefined) return database ? undefined : new Map();
  return new Map(Array.isArray(tables) ? tables.map((name) => [name, name]) : Object.entries(tables));
}

async function mirror({ remote, options, notices, held }: Work): Promise<Pick<SyncReport, 'tables' | 'folders'>> {
  const { database, dryRun = false } = options;
  const { signal, hasher } = remote;
  const notice = (message: string, about: NoticeDetails): void => notices.add(message, undefined, about);
  const newFile = (): RowFile => {
    const file = new RowFile();
    held.push(file);
    return file;
  };
  const wanted = wantedTables(options);
  const roots = await targetFolders(options.folders ?? {}, database && storeOf(database, 'sync').label);
  const names = await remote.offered(wanted && [...wanted.keys()], [...roots.keys()]);

  const targets = names.map((name) => [name, wanted?.get(name) ?? name] as const);
  const fetched: FetchedTable[] = [];
  for (const pair of database ? await pairTables(database, targets, options) : []) {
    fetched.push(await fetchTable(remote, database as Database, pair, newFile()));
  }
  const plans: FolderPlan[] = [];
  for (const [name, root] of roots) {
    const list = await remote.list(name);
    if (list.skipped > 0)
      notice(`folder ${name}: the server leaves out links and special files (${list.skipped})`, {
        code: 'SPECIAL_FILES_SKIPPED',
        facts: { folder: name, count: list.skipped },
      });
    plans.push(await planFolder(name, root, list, signal));
  }
  const staged = dryRun ? [] : plans.map((plan) => new StagedFolder(plan));
  held.push(...staged);
  for (const folder of staged) await folder.download(remote);

  // Nothing has changed so far. The tables go first, since they are the likelier to be refused.
  const tables = database ? await mergeTables(fetched, { database, hasher, signal, notice, newFile }, dryRun) : [];
  if (!database) signal.throwIfAborted();
  for (const folder of staged) await folder.apply();
  return { tables, folders: plans.map(({ report }) => report) };
}

/**
 * Makes tables and folders here equal to those of a `syncHandler` or `serve`. Everything is downloaded and
 * checked first; then the tables change in one transaction, and the files move into place.
 *
 * @example
 * await sync('https://example.com/sync', { token, database, tables: ['products'], folders: { images: 'public/images' } });
 */
export async function sync(url: string | URL, options: SyncOptions): Promise<SyncReport> {
  const address = checkedHttpUrl('sync', 'the server', url);
  checkOptions('sync', options, SYNC_OPTIONS);
  const { database, folders = {}, dryRun = false, signal } = options;
  checkDatabase('sync', database, Boolean(wantedTables(options)?.size));
  if (!database && Object.keys(folders).length === 0) {
    throw invalidOption('sync', 'there is nothing to mirror', 'Give a database or folders.');
  }
  const started = performance.now();
  const work: Work = { remote: new Remote(address, options), options, notices: new Notices(), held: [] };
  try {
    const done = await mirror(work);
    return {
      status: 'completed',
      dryRun,
      ...done,
      notices: work.notices.list(),
      durationMs: Math.round(performance.now() - started),
    };
  } catch (cause) {
    const error = toRowpipeError(cause, 'WRITE_FAILED');
    const isOutcome =
      cause instanceof RowpipeError && (cause.code === 'COMMIT_UNKNOWN' || cause.code === 'WRITE_FAILED');
    if (signal?.aborted && !isOutcome) throw new RowpipeError('CANCELLED', 'the sync was cancelled', { cause });
    // The error's report is that of one inner run, which has been undone.
    error.report = undefined;
    throw error;
  } finally {
    for (const one of work.held.toReversed()) await one.close().catch(() => {});
  }
}
