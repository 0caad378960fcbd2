import { from } from '@rowpipe/core';
import { type Database, type Scope, scopeKey, storeOf } from '@rowpipe/databases/contracts';
import { BY_ID, checkVersion, ensureTables, hasTable, LONG_TEXT, type OwnTable } from '@rowpipe/databases/own-tables';
import { tableReader } from '@rowpipe/readers/database';

const LIST: OwnTable = {
  name: 'rowpipe_unfinished_tables',
  columns: { _id: { kind: 'text', length: 255 }, state: LONG_TEXT },
};
const VERSION = 1;

/** What the target keeps of a table from before a copy creates it until it has all its keys. A stored format. */
export interface Unfinished {
  readonly version: number;
  /** Its rows are committed with checkpoints, so a later run can go on with them. */
  readonly resumable: boolean;
  /** The copy's scope, if it has one. Only a copy with the same may go on with its rows, or drop them. */
  readonly scope?: string;
}

/** Those of these tables that a copy has begun to make and not finished. */
export async function readUnfinished(database: Database, tables: readonly string[]): Promise<Map<string, Unfinished>> {
  const store = storeOf(database, 'copy');
  const keys = tables.map((table) => [table]);
  const rows = (await hasTable(store, LIST))
    ? await store.withSession((session) => session.find(LIST.name, BY_ID, keys))
    : [];
  const found = new Map<string, Unfinished>(
    rows.flat().map((row) => [row._id as string, JSON.parse(row.state as string)]),
  );
  for (const { version } of found.values()) checkVersion(LIST.name, store.label, version, VERSION);
  return found;
}

export async function markUnfinished(
  database: Database,
  tables: readonly string[],
  resumable: boolean,
  scope: Scope | undefined,
): Promise<void> {
  const store = storeOf(database, 'copy');
  const state = JSON.stringify({ version: VERSION, resumable, scope: scope && scopeKey(scope) } satisfies Unfinished);
  const rows = tables.map((_id) => ({ _id, state }));
  await ensureTables(store, [LIST]);
  await store.withSession((session) => session.insert(LIST.name, rows));
}

/** Drops the list with its last entry, so that a finished copy leaves nothing but its tables. */
export async function unmarkUnfinished(database: Database, tables: readonly string[]): Promise<void> {
  const store = storeOf(database, 'copy');
  if (!(await hasTable(store, LIST))) return;
  const keys = tables.map((table) => [table]);
  const removed = await store.withSession((session) => session.remove(LIST.name, BY_ID, keys));
  if (removed > 0 && (await from(tableReader(database, LIST.name)).count()) === 0) await store.dropTable(LIST.name);
}
