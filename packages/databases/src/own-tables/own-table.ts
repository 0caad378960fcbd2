import { type ColumnType, type Row, RowpipeError } from '@rowpipe/core';
import type { Session, Store } from '../contracts/index.ts';
import { createTable, type SqlSession } from '../sql/index.ts';

/** A table or collection of rowpipe's own. Its key is the text `_id`, so that one `Session` call fits every engine. */
export interface OwnTable {
  readonly name: string;
  /** The columns beside the key, and `_id` itself if it needs more room. */
  readonly columns: Readonly<Record<string, ColumnType>>;
}

export const SHORT_TEXT: ColumnType = { kind: 'text', length: 128 };
export const LONG_TEXT: ColumnType = { kind: 'text' };
export const BY_ID: readonly string[] = ['_id'];

export function hasTable(store: Store, { name }: OwnTable): Promise<boolean> {
  return store.withSession(async (session) => (await session.describe(name)) !== undefined);
}

/** Creates the tables that are missing. Call it before a run, since MySQL cannot do that inside a transaction. */
export async function ensureTables(store: Store, tables: readonly OwnTable[]): Promise<void> {
  for (const table of tables) {
    if (await hasTable(store, table)) continue;
    const columns = Object.entries({ _id: SHORT_TEXT, ...table.columns }).map(([name, type]) => ({ name, type }));
    try {
      // A collection always exists, so this session is one on an SQL engine.
      await store.withSession((session) => createTable(session as SqlSession, table.name, columns, BY_ID));
    } catch (error) {
      const createdByAnother = await hasTable(store, table);
      if (!createdByAnother) throw error;
    }
  }
}

export async function findOne(session: Session, { name }: OwnTable, id: string): Promise<Row | undefined> {
  return (await session.find(name, BY_ID, [[id]]))[0][0];
}

/** Refuses what a later release has stored. */
export function checkVersion(what: string, source: string, found: number, known: number): void {
  if (found <= known) return;
  const message = `${what} has format version ${found}, and this release of rowpipe reads up to version ${known}`;
  throw new RowpipeError('UNSAFE_OPERATION', message, { source, hint: 'Upgrade rowpipe.' });
}
