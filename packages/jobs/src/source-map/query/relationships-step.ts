import { getField, type Row, type RunContext, type Step, setField, type Transformer } from '@rowpipe/core';
import type { Session, Store } from '@rowpipe/databases/contracts';
import type { Relationship } from './query-planner.ts';

/** The rows with their related rows, for one lookup a relationship. */
async function nested(
  session: Session,
  rows: readonly Row[],
  relationships: readonly Relationship[],
): Promise<readonly Row[]> {
  if (rows.length === 0 || relationships.length === 0) return rows;
  const results = rows.map((row) => ({ ...row }));
  for (const { name, table, parentColumn, childColumn, single, inner } of relationships) {
    const keys = rows.map((row) => [getField(row, parentColumn) ?? null]);
    const orderBy = table.primaryKey.length > 0 ? table.primaryKey : table.uniqueKeys[0];
    const groups = await session.find(table.name, [childColumn], keys, { orderBy });
    const related = await nested(session, groups.flat(), inner);
    let end = 0;
    for (const [index, { length }] of groups.entries()) {
      const own = related.slice(end, end + length);
      end += length;
      // Several rows stay a list, so that a path which expects one rejects its row instead of picking any.
      setField(results[index], name, single && length < 2 ? (own[0] ?? null) : own);
    }
  }
  return results;
}

/** The run's transaction mode is meant for its target. On MongoDB it could refuse, or time out, a source's lookups. */
function sessionFor(store: Store, context: RunContext): Promise<Session> {
  if (store.capabilities.longTransactions) return store.session(context);
  const key = {};
  return store.session({
    ...context,
    transaction: 'none',
    dryRun: false,
    resource: (_, open) => context.resource(key, open),
  });
}

/** Nests the rows of a query's relationships, with all their columns, in the rows that pass. */
export function relationshipsStep(store: Store, relationships: readonly Relationship[]): Transformer {
  const names = relationships.map(({ name }) => name);
  return {
    async open(context): Promise<Step> {
      const { shape } = context;
      const session = await sessionFor(store, context);
      const own = shape.columns?.filter(({ name }) => !names.includes(name));
      return {
        shape: { ...shape, columns: own && [...own, ...names.map((name) => ({ name }))] },
        transform: async ({ rows, origins }) => ({ rows: await nested(session, rows, relationships), origins }),
        salvage: (row) => row,
        rolledBack: () => {},
      };
    },
  };
}
