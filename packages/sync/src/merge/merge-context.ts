import {
  type Awaitable,
  errorOfReject,
  foldName,
  listOf,
  type NoticeDetails,
  type Reader,
  type Row,
  type RowpipeError,
  Run,
  type RunOptions,
  type Saver,
  showValue,
} from '@rowpipe/core';
import type { Database } from '@rowpipe/databases/contracts';
import { type SqlSession, sqlStoreOf } from '@rowpipe/databases/sql';
import { type SqlSaverOptions, sqlSaver } from '@rowpipe/savers/sql';
import type { TableHasher } from '../hash/table-hasher.ts';
import type { RowFile } from './row-file.ts';

/** What the steps of a merge share. */
export interface MergeContext {
  /** Inside the merge, that of its transaction. */
  readonly database: Database;
  readonly hasher: TableHasher;
  readonly signal: AbortSignal;
  notice(message: string, about: NoticeDetails): void;
  /** It is closed when the sync ends. */
  newFile(): RowFile;
}

export function withSession<T>({ database }: MergeContext, work: (session: SqlSession) => Promise<T>): Promise<T> {
  return sqlStoreOf(database, 'sync').withSession(work);
}

export function countRows(context: MergeContext, table: string): Promise<number> {
  return withSession(context, async (session) =>
    Number((await session.query(`select count(*) as n from ${(await session.table(table)).sql}`))[0].n),
  );
}

/**
 * One run of `sqlSaver`, behind a savepoint of the merge's transaction. A rejected row ends it, unless the row
 * violates a constraint and there is an `onViolation` to take it.
 */
export async function save(
  { database, signal, notice }: MergeContext,
  reader: Reader,
  table: string,
  options: SqlSaverOptions,
  onViolation?: (row: Row, reason: RowpipeError) => Awaitable<void>,
): Promise<void> {
  const key = listOf(options.key).map(foldName);
  const run: RunOptions = {
    signal,
    maxErrors: onViolation ? '100%' : 0,
    onReject({ origin, problems }) {
      // The row's number counts only the changed rows, which means nothing to a user. So its key names it.
      const values = Object.entries(origin.raw).filter(([name]) => key.includes(foldName(name)));
      const source = [`table ${table}`, ...values.map(([name, value]) => `${name} ${showValue(value)}`)].join(', ');
      const reason = errorOfReject({ origin: { ...origin, source, record: 0 }, problems });
      if (onViolation && reason.code === 'CONSTRAINT_VIOLATION') return onViolation(origin.raw, reason);
      throw reason;
    },
  };
  const saver = sqlSaver(database, table, options) as Saver<unknown>;
  // In a mirror, `_line` and `_error` are columns like any other.
  const { notices } = await new Run({
    reader,
    transformers: [],
    saver,
    options: run,
    keepRejectFields: true,
  }).execute();
  for (const { message, code = 'SAVER_NOTICE', facts } of notices) {
    // The sync's own report says which tables it created.
    if (code !== 'TABLE_CREATED') notice(`table ${table}: ${message}`, { code, facts: { ...facts, table } });
  }
}
