import { from, RowpipeError } from '@rowpipe/core';
import { type Database, type Scope, scopeKey, storeOf } from '@rowpipe/databases/contracts';
import { createTable, type SqlSession } from '@rowpipe/databases/sql';
import { tableReader } from '@rowpipe/readers/database';

const NAME = 'rowpipe_unfinished_tables';
const VERSION = 1;
const COLUMNS = [
  { name: '_id', type: { kind: 'text', length: 255 } },
  { name: 'state', type: { kind: 'text' } },
] as const;

/** What the target keeps of a table from before a copy creates it until it has all its keys. A stored format. */
export interface Unfinished {
  readonly version: number;
  /** Its rows are committed with checkpoints, so a later run can go on with them. */
  readonly resumable: boolean;
  /** The copy's scope, if it has one. Only a copy with the same may go on with its rows, or drop them. */
  readonly scope?: string;
}

/** Those of these tables that a copy has begun to make and not finished. */
export function readUnfinished(database: Database, tables: readonly string[]): Promise<Map<string, Unfinished>> {
  const store = storeOf(database, 'copy');
  return store.withSession(async (session) => {
    const keys = tables.map((table) => [table]);
    const rows = (await session.describe(NAME)) ? (await session.find(NAME, ['_id'], keys)).flat() : [];
    const found = new Map(
      rows.map((row): [string, Unfinished] => [row._id as string, JSON.parse(row.state as string)]),
    );
    if ([...found.values()].every(({ version }) => version <= VERSION)) return found;
    const message = `${NAME} was written by a later release of rowpipe`;
    throw new RowpipeError('UNSAFE_OPERATION', message, { source: store.label, hint: 'Upgrade rowpipe.' });
  });
}

export async function markUnfinished(
  database: Database,
  tables: readonly string[],
  resumable: boolean,
  scope: Scope | undefined,
): Promise<void> {
  const store = storeOf(database, 'copy');
  await store.withSession(async (session) => {
    // A collection always exists, so this session is one on an SQL engine.
    if (!(await session.describe(NAME))) await createTable(session as SqlSession, NAME, COLUMNS, ['_id']);
  });
  const state = JSON.stringify({ version: VERSION, resumable, scope: scope && scopeKey(scope) } satisfies Unfinished);
  await store.withSession((session) =>
    session.insert(
      NAME,
      tables.map((_id) => ({ _id, state })),
    ),
  );
}

/** Drops the list with its last entry, so that a finished copy leaves nothing but its tables. */
export async function unmarkUnfinished(database: Database, tables: readonly string[]): Promise<void> {
  const store = storeOf(database, 'copy');
  if (!(await store.withSession((session) => session.describe(NAME)))) return;
  const keys = tables.map((table) => [table]);
  const removed = await store.withSession((session) => session.remove(NAME, ['_id'], keys));
  if (removed > 0 && (await from(tableReader(database, NAME)).count()) === 0) await store.dropTable(NAME);
}
