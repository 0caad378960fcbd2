import { storeOf } from '@rowpipe/databases/contracts';
import { isDatabaseEnd } from '../copy/index.ts';

/** The primary key of a table at one end. A file or a query has none. */
export async function primaryKeyIn(end: object, table: string | undefined): Promise<readonly string[]> {
  if (!isDatabaseEnd(end) || table === undefined) return [];
  return (await storeOf(end.database, 'diff').withSession((session) => session.describe(table)))?.primaryKey ?? [];
}
