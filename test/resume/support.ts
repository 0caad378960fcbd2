import { connect } from '@rowpipe/databases/connect';
import { storeOf } from '@rowpipe/databases/contracts';
import { ensureTables } from '@rowpipe/databases/own-tables';
import { expect } from 'vitest';
import { CHECKPOINT_REJECTS, CHECKPOINTS } from '../../packages/runner/src/resume/checkpoints.ts';
import { adminUrl, freshUrl, openDatabase } from '../support/databases.ts';

export const upTo = (count: number) => Array.from({ length: count }, (_, at) => at + 1);

/** Where rowpipe's account cannot create tables, an administrator creates those for checkpoints. */
export async function resumableUrl(engine: string) {
  const url = await freshUrl(engine);
  if (adminUrl(url) === url) return url;
  const admin = await connect(adminUrl(url));
  await ensureTables(storeOf(admin, 'test'), [CHECKPOINTS, CHECKPOINT_REJECTS]).finally(() => admin.close());
  return url;
}

export async function target(engine: string, ...statements: string[]) {
  const url = await resumableUrl(engine);
  const db = await openDatabase(url);
  for (const statement of statements) await db.query(statement);
  const column = async (sql: string) => (await db.query(sql)).map((row) => Object.values(row)[0]);
  const tables = () => storeOf(db, 'test').withSession((session) => session.tableNames());
  return { url, db, column, tables };
}

/** Starts a run, and has it fail just after the commit that takes it to this many rows. */
export async function cutOff(
  rows: number,
  run: (options: { onProgress(progress: { read: number }): void }) => Promise<unknown>,
) {
  const onProgress = ({ read }: { read: number }) => {
    if (read >= rows) throw new Error('cut off');
  };
  await expect(run({ onProgress })).rejects.toThrow('cut off');
}
