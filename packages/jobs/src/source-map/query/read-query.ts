import { from, type Pipeline } from '@rowpipe/core';
import { type Database, storeOf } from '@rowpipe/databases/contracts';
import { tableReader } from '@rowpipe/readers/database';
import type { CheckedMap } from '../syntax/check-map.ts';
import { Mistakes } from '../syntax/mistakes.ts';
import { QueryPlanner, Usage } from './query-planner.ts';
import { relationshipsStep } from './relationships-step.ts';

/** The rows that a map's `query` describes. It fails at once for a table or column that the database lacks. */
export async function readQuery(
  database: Database,
  { file, query, root }: CheckedMap,
  prefix = '',
): Promise<{ table: string; rows: Pipeline }> {
  const store = storeOf(database, 'sourceMap');
  const mistakes = new Mistakes(file);
  if (!query) throw mistakes.only('query', 'is missing, and a database source needs it');
  const { table, relationships } = await store.withSession(async (session) => {
    const planner = new QueryPlanner(session, prefix, mistakes);
    const found = await planner.table('query', query);
    if (!found) throw mistakes.error('NOT_FOUND');
    return { table: found.name, relationships: await planner.relationships('query', query, found, Usage.of(root)) };
  });
  mistakes.throwAny('NOT_FOUND');
  const rows = from(tableReader(database, table));
  return { table, rows: relationships.length > 0 ? rows.through(relationshipsStep(store, relationships)) : rows };
}
